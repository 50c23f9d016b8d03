import type { Exit } from '../plan/exit.js';
import type { Footprint } from '../plan/footprint.js';
import type { Generality } from '../specializer/settings.js';

const SPECIAL: Generality = {};

function remedyFor(
  { kind, isMasked }: Exit,
  { observed, stores }: Footprint,
  { located }: Generality,
): keyof Generality | false {
  if (kind === 'lanes') return 'masked';
  if (kind === 'size') return observed.assumesSmall && 'wide';
  if (kind === 'result') return observed.usesFloatMode && (isMasked ? 'carefulIfMasked' : 'careful');
  return (observed.loads || stores) && (located ? 'isolated' : 'located');
}

/** How general the code for each address must be, since guards have failed there. All tiers share it. */
export class Generalities {
  private readonly known: Map<number, Generality> = new Map();

  at(pc: number): Generality {
    return this.known.get(pc) ?? SPECIAL;
  }

  learn(pc: number, flag: keyof Generality): void {
    const generality = this.at(pc);
    if (!generality[flag]) this.known.set(pc, { ...generality, [flag]: true });
  }

  /** Makes the instructions of a region's failing guard more general. False if they can be no more so. */
  learnFrom(exit: Exit): boolean {
    let hasLearnt = false;
    for (const { pc, footprint, generality } of exit.steps) {
      const flag = remedyFor(exit, footprint, generality);
      if (!flag || generality[flag]) continue;
      this.learn(pc, flag);
      hasLearnt = true;
    }
    return hasLearnt;
  }
}
