// Counted loops of instructions that depend on each other: what the translator optimizes across.

import { isMemoryOperation, mustAlign } from '../../scripts/evidence/addresses.js';
import { type Case, drawState } from '../../scripts/evidence/cases.js';
import { whyUnrecorded } from '../../scripts/evidence/digests.js';
import type { Random } from '../../scripts/evidence/random.js';
import { DATA_CENTRE } from '../../scripts/evidence/state.js';
import { packed } from '../../scripts/evidence/values.js';
import { type Drawn, drawWord, ENCODINGS, tryWord } from '../../scripts/evidence/words.js';
import { ZA_ON } from '../../src/core/layout.js';
import type { Field } from '../../src/isa/bit-pattern.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import type { Encoding } from '../../src/isa/format.js';

// The registers that a loop keeps for itself. The first two are both general registers and vectors.
const INDEX = 26;
const BASE = 27;
const COUNTER = 28;

const SET_INDEX = 0x92400f9a; // and x26, x28, #15

/** A count down and a branch, which lacks its offset. */
const ENDINGS = [
  [0xd100079c, 0xb500001c], // sub x28, x28, #1; cbnz x28
  [0xf100079c, 0x54000001], // subs x28, x28, #1; b.ne
];

/** The common stuff of real loops, which chance would seldom bring. */
const STAPLES = [
  0x2518e3e0, // ptrue p0.b
  0x2598e3e1, // ptrue p1.s
  0x253c1fe0, // whilelo p0.b, xzr, x28
  0x25bc1f41, // whilelo p1.s, x26, x28
  0x25fa1fe2, // whilelo p2.d, xzr, x26
  0xf1001f5f, // cmp x26, #7
  0xa55a4360, // ld1w { z0.s }, p0/z, [x27, x26, lsl #2]
  0xa5fa4761, // ld1d { z1.d }, p1/z, [x27, x26, lsl #3]
  0xa4ba4362, // ld1h { z2.h }, p0/z, [x27, x26, lsl #1]
  0xe55a4761, // st1w { z1.s }, p1, [x27, x26, lsl #2]
  0xe41a4360, // st1b { z0.b }, p0, [x27, x26]
  0x3cfa7b63, // ldr q3, [x27, x26, lsl #4]
];

/** Forward branches without their offsets: B.cond, and CBZ, CBNZ, TBZ and TBNZ on the index. */
const forwardBranch = (random: Random): number =>
  random.oneIn(2) ? 0x54000000 | random.below(14) : 0x34000000 | (random.below(4) << 24) | INDEX;

function fitsLoop({ text, address }: Drawn): boolean {
  if (!address) return !isMemoryOperation(text) && !/\b[wxzv]2[678]\b|^wrffr/.test(text);
  const { base, index, offset, vectors } = address;
  const isNear = Math.abs(offset) <= 512 && Math.abs(vectors) <= 32 && (!mustAlign(text) || offset % 16 === 0);
  return isNear && base.number === BASE && base.bits !== 32 && (index?.number ?? INDEX) === INDEX;
}

/** A few registers are used over and over, so that results feed each other. */
function loopWord(random: Random, encoding: Encoding): Drawn | undefined {
  const pinned: Record<string, number> = drawWord(random, encoding).address ? { n: BASE, m: INDEX } : {};
  const field = ({ name, width }: Field): number | undefined =>
    pinned[name] ?? (/^([dnmags]|d2)$/.test(name) ? random.below(Math.min(2 ** width, 4)) : undefined);
  return tryWord(random, encoding, { field, accept: fitsLoop });
}

/** Instructions with the same subject work on the same kind of value, such as vectors of single floats. */
function subjectOf({ text }: Drawn): string {
  const [, bank = 'x', size = ''] = text.match(/\b([zv])\d+\.\d*(\w)/) ?? text.match(/ ([phsd])\d/) ?? [];
  return text.startsWith('f') ? `float ${bank} ${size}` : bank;
}

/** Words to draw from. */
class Pool {
  readonly #bySubject = new Map<string, Drawn[]>();

  constructor(readonly words: readonly Drawn[]) {
    for (const drawn of words) {
      const related = this.#bySubject.get(subjectOf(drawn)) ?? [];
      related.push(drawn);
      this.#bySubject.set(subjectOf(drawn), related);
    }
  }

  /** All that have some subject. */
  related(random: Random): Drawn[] {
    if (random.oneIn(3)) return random.pick([...this.#bySubject.values()]);
    return this.#bySubject.get(subjectOf(random.pick(this.words))) ?? [];
  }
}

export class LoopMaker {
  readonly #plain: Pool;
  /** It also has the words that need streaming mode or ZA. */
  readonly #streaming: Pool;

  constructor(random: Random) {
    const straight = ENCODINGS.filter((encoding) => encoding.flow === 'none' && !whyUnrecorded(encoding));
    const words = straight.flatMap((encoding) => [0, 1].flatMap(() => loopWord(random, encoding) ?? []));
    this.#plain = new Pool(words.filter(({ word }) => decode(word)?.encoding.needs === 0));
    this.#streaming = new Pool(words);
  }

  code(random: Random): number[] {
    const pool = random.oneIn(2) ? this.#streaming : this.#plain;
    const related = pool.related(random);
    const length = random.between(2, 12);
    const body = Array.from({ length }, (_, at) => {
      if (random.oneIn(10)) return forwardBranch(random) | (random.between(1, length - at) << 5);
      return random.oneIn(5) ? random.pick(STAPLES) : random.pick(random.oneIn(5) ? pool.words : related).word;
    });
    const [countDown, branchBack] = random.pick(ENDINGS);
    return [SET_INDEX, ...body, countDown, branchBack | ((-(length + 2) & 0x7ffff) << 5)].map((word) => word >>> 0);
  }
}

export function loopCase(random: Random, words: readonly number[], nvl: number): Case {
  const texts = words.map((word) => disassemble(word)).filter((text) => !/^\w+ x2[68],/.test(text));
  const state = drawState(random, nvl, words, { hasData: true, variesModes: random.oneIn(4), texts });
  const { vl, svl, svcr } = state;
  // The interpreter takes long over a tile.
  const mostTurns = svcr & ZA_ON ? Math.ceil(2 ** 21 / svl ** 2) : Infinity;
  state.x[COUNTER] = BigInt(Math.min(random.pick([1, 2, 3, 7, 18, 40, 120]), mostTurns));
  state.x[BASE] = BigInt(DATA_CENTRE + (random.oneIn(4) ? random.below(16) : 0));
  state.z(BASE).set(packed(vl / 8, 64, () => DATA_CENTRE + random.below(256)));
  state.z(INDEX).set(packed(vl / 8, 64, () => random.below(32)));
  return { words, state };
}
