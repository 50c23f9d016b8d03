import type { Instruction } from '../../../src/isa/instruction.js';
import { hasFusedMultiplyAdd, type Run } from '../../backend/wasm/features.js';
import { Form } from '../../backend/wasm/form.js';
import type { Host } from '../../backend/wasm/host.js';
import { openStarter } from '../../backend/wasm/starter.js';
import { STENCILS, type Stencil } from '../../backend/wasm/stencil.js';
import { SIZE_BITS } from '../../backend/wasm/threaded/records.js';
import type { Native } from '../../runtime/links.js';
import { closureSettings, type Generality } from '../../specializer/settings.js';
import { ByWord } from '../by-word.js';
import type { CodeSource } from '../engine.js';
import type { Store } from './store.js';

/** A form with its function. */
export interface Loaded {
  readonly form: Form;
  readonly run: Run;
  readonly name: string;
  /** The first word of each of its closures, and how many words each has. */
  readonly header: number;
  readonly words: number;
  /** How many of its ops run for a whole vector. */
  readonly work: number;
}

export interface Decoded {
  readonly instruction: Instruction;
  readonly loaded: Loaded;
}

/** Finds the form of each word, and compiles it on first use. */
export function decoder(host: Host, store: Store, code: CodeSource, journal: Native | undefined): ByWord<Decoded> {
  const { cpu } = host;
  const starterOf = openStarter(host);
  const all = new Map<Stencil, Loaded>();

  function load(stencil: Stencil): Loaded {
    const form = new Form(stencil, host.resolve);
    const run = starterOf(stencil) ?? host.compile(form.asFunction());
    const [slot, words] = [store.install(run), 1 + stencil.operands.length];
    const work = stencil.isPiecewise ? (stencil.size * cpu.vl) >> 7 : stencil.size;
    const loaded = { form, run, name: `form${slot}`, header: (slot << SIZE_BITS) | (4 * words), words, work };
    all.set(stencil, loaded);
    return loaded;
  }

  return new ByWord(cpu, code, (instruction: Instruction, { located }: Generality) => {
    const stencil = STENCILS.find(closureSettings(cpu, hasFusedMultiplyAdd(host.memory), journal), instruction, {
      located,
    });
    return stencil.code === undefined ? undefined : { instruction, loaded: all.get(stencil) ?? load(stencil) };
  });
}
