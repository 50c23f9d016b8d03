import { PAGE_SIZE } from '../../src/core/addresses.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { Bound } from '../backend/backend.js';
import { VARIANT_FLAGS, type Variant } from '../plan/closure-plan.js';
import { formKey } from '../plan/forms.js';
import { FLAG_KINDS, type FlagKind } from '../runtime/flags.js';
import { MAX_BLOCK_LENGTH } from './cache.js';
import type { CodeSource } from './engine.js';
import type { Lessons } from './lessons.js';

/** What one language makes of instructions. */
export interface Binder<Made extends Bound> {
  /** Nothing, if only the interpreter can run the instruction. */
  load(instruction: Instruction, variant: Variant): Made['form'] | undefined;
  bind(form: Made['form'], instruction: Instruction): Made;
}

/** What has been made for one FPCR and one variant. Programs repeat most of their words. */
interface Known<Made extends Bound> {
  readonly variant: Variant;
  readonly forms: Map<string, Made['form'] | undefined>;
  readonly words: Map<number, Made | null>;
}

/** Finds the closures of a block. */
export class BlockDecoder<Made extends Bound> {
  private readonly known: Map<number, Known<Made>> = new Map();
  /** Where a closure has had to be changed for another. A block ends before these, so that it need not change too. */
  readonly cuts: Set<number> = new Set();

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeSource,
    private readonly lessons: Lessons,
    private readonly binder: Binder<Made>,
  ) {}

  /** For the current FPCR. It ends after a branch, or before what only the interpreter can run. */
  blockAt(start: number): Made[] {
    const { cuts } = this;
    const block: Made[] = [];
    let pc = start;
    do {
      const made = this.at(pc, block, block.length);
      if (!made) break;
      block.push(made);
      pc += 4;
      if (made.flow !== 'none') break;
    } while (block.length < MAX_BLOCK_LENGTH && pc % PAGE_SIZE !== 0 && (cuts.size === 0 || !cuts.has(pc)));
    return block;
  }

  /** The closure for the instruction at an index of a block, given those before it. */
  at(pc: number, block: readonly Bound[], index: number): Made | undefined {
    const word = this.code.wordAt(pc);
    if (word === undefined) return undefined;
    const { wide } = this.lessons.at(pc);
    const made = this.ofWord(word, this.knownFor(wide, undefined));
    if (!made?.form.readsFlags) return made;
    let flags: FlagKind | undefined;
    for (let before = index - 1; before >= 0 && !flags; before--) flags = block[before].form.setsFlags;
    return flags && VARIANT_FLAGS.includes(flags) ? this.ofWord(word, this.knownFor(wide, flags)) : made;
  }

  private knownFor(wide: boolean | undefined, flags: FlagKind | undefined): Known<Made> {
    // The low eight bits of FPCR are always zero.
    const key = this.cpu.fpcr | (wide ? 1 : 0) | (flags ? (FLAG_KINDS.indexOf(flags) + 1) << 1 : 0);
    let known = this.known.get(key);
    if (!known) {
      known = { variant: { wide, flags }, forms: new Map(), words: new Map() };
      this.known.set(key, known);
    }
    return known;
  }

  private ofWord(word: number, known: Known<Made>): Made | undefined {
    let made = known.words.get(word | 0);
    if (made === undefined) {
      const instruction = this.code.decode(word);
      const form = instruction && this.formOf(instruction, known);
      made = instruction && form ? this.binder.bind(form, instruction) : null;
      known.words.set(word | 0, made);
    }
    return made ?? undefined;
  }

  private formOf(instruction: Instruction, { forms, variant }: Known<Made>): Made['form'] | undefined {
    const key = formKey(instruction);
    if (!forms.has(key)) forms.set(key, this.binder.load(instruction, variant));
    return forms.get(key);
  }
}
