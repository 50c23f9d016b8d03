import type { Cpu } from '../../src/core/cpu.js';
import { allows, dependsOnState, legalStates } from '../../src/isa/states.js';
import { requirementsOf } from '../../src/isa/streaming.js';
import type { Blocks } from '../cache/blocks.js';
import type { ModeKeys } from '../cache/mode-keys.js';
import { type Circumstances, type Form, type Language, VARIANT_BITS, variantAfter } from '../forms/form.js';
import { formOnDemand } from '../forms/on-demand.js';
import { PrebuiltForms } from '../forms/prebuilt-forms.js';
import { prebuilt } from '../prebuilt.js';
import type { Counts } from '../runtime/counts.js';
import type { Native } from '../runtime/links.js';
import { fieldsIn, LENGTH_FIELD, STATE_FIELD } from '../runtime/mode.js';
import { operandValue } from '../runtime/operands.js';
import {
  BINDING,
  BLOCK,
  COUNTING_SLOTS,
  DECODING_TABLES,
  ENDINGS,
  FACTS,
  FORM,
  formRecord,
  GAUGE_WORDS,
  HEADER,
  isDirectEnding,
  PASTED_CODE,
  SIZE_BITS,
  SIZE_MASK,
} from '../runtime/records.js';
import type { CodeSource } from './code-source.js';
import { DecodingTables, DISTANCE, LEAF } from './tables.js';

/** Where the functions of forms go, in one language. */
export interface FormLoader {
  readonly language: Language;
  hostFuses(): boolean;
  /** Whether what it makes of a form serves only the current vector length, though the form serves all. */
  fixesLength(form: Form): boolean;
  /** Gives the slot of a form's function, which can be called after `flush`. */
  load(form: Form): number;
  flush(): void;
}

/** The bindings for one mode, by leaf or by word, and by variant. A leaf has 0 if its words must be asked about. */
interface Known {
  readonly byLeaf: Map<number, number>;
  readonly byWord: Map<number, number>;
}

const REFUSED: Form = { isRefused: true, operands: [], size: 0 };

const factsOf = (form: Form): number =>
  (form.usesVectors ? FACTS.usesVectors : 0) |
  (form.readsFlags ? FACTS.readsFlags : 0) |
  (form.setsFlags ? FACTS.setsFlags : 0) |
  (form.assumesFlags ? FACTS.assumesFlags : 0) |
  (form.assumesSmall ? FACTS.assumesSmall : 0) |
  (form.endsBlock ? FACTS.endsBlock : 0);

/** Finds the form of a word, has it loaded, and writes the record of its binding. */
export class Binder {
  readonly tables: DecodingTables | undefined;
  /** The form whose function is in each slot. */
  readonly forms: Form[] = [];
  private readonly prebuilt: PrebuiltForms<Language> | undefined;
  /** By the key of a whole mode, and by the key of just the fields that a form reads. */
  private readonly byMode: Map<number, Known> = new Map();
  private readonly slots: Map<number, Map<Form, number>> = new Map();
  private known!: Known;
  private circumstances!: Circumstances;

  constructor(
    private readonly cpu: Cpu,
    private readonly code: CodeSource,
    private readonly blocks: Blocks,
    private readonly keys: ModeKeys,
    private readonly loader: FormLoader,
    private readonly counts: Counts,
    /** No prebuilt form calls one. */
    private readonly journal: Native | undefined,
  ) {
    const archive = journal ? undefined : prebuilt();
    this.tables = archive && new DecodingTables(archive, blocks.words.subarray(DECODING_TABLES / 4, PASTED_CODE / 4));
    this.prebuilt = archive && new PrebuiltForms(archive, loader.language);
    blocks.words[HEADER.root] = this.tables?.root ?? 0;
  }

  private followMode(): void {
    const { keys, loader } = this;
    keys.update();
    if (keys.mode === this.circumstances?.mode) return;
    this.known = this.byMode.get(keys.keyOf()) ?? { byLeaf: new Map(), byWord: new Map() };
    this.byMode.set(keys.keyOf(), this.known);
    this.circumstances = { mode: keys.mode, features: this.cpu.features, hostFuses: () => loader.hostFuses() };
  }

  /** The forms of a block's instructions. */
  formsOf(block: number): Form[] {
    const { blocks } = this;
    const forms: Form[] = [];
    for (let closure = blocks.get(block, BLOCK.closures); forms.length < blocks.get(block, BLOCK.length); ) {
      const toHeader = blocks.get(closure, 0) >> SIZE_BITS === COUNTING_SLOTS.gauged ? GAUGE_WORDS : 0;
      forms.push(this.forms[blocks.get(closure, toHeader) >> SIZE_BITS]);
      closure += blocks.get(closure, 0) & SIZE_MASK;
    }
    return forms;
  }

  /** Gives the place of its record. */
  bindingOf(leaf: number, word: number, variant: number): number {
    this.followMode();
    const { byLeaf, byWord } = this.known;
    const leafKey = (leaf << VARIANT_BITS) | variant;
    const wordKey = word * 2 ** VARIANT_BITS + variant;
    if (leaf !== 0 && !byLeaf.has(leafKey)) byLeaf.set(leafKey, this.fromTables(leaf, word, variant));
    const binding = byLeaf.get(leafKey) || byWord.get(wordKey);
    if (binding) return binding;
    byWord.set(wordKey, this.fromEncoding(word, variant));
    return byWord.get(wordKey) as number;
  }

  private fromTables(leaf: number, word: number, variant: number): number {
    const tables = this.tables as DecodingTables;
    const states = legalStates(tables.requirementsOf(leaf, word), this.cpu.features);
    const form = allows(states, this.cpu.svcr)
      ? this.prebuilt?.find(tables.words[leaf + LEAF.form], variant, this.circumstances)
      : REFUSED;
    if (!form) return 0;
    const ending = tables.words[leaf + LEAF.ending];
    const parts: number[] = [];
    for (let index = isDirectEnding(ending) ? 0 : 1; index <= form.operands.length; index++) {
      const operand = index === 0 ? DISTANCE : form.operands[index - 1];
      const terms = operand[0] === 'pc' ? [] : tables.termsOf(leaf, operand);
      for (let at = 0; at < terms.length; at++) parts.push(index, terms[at]);
    }
    return this.bind((leaf << VARIANT_BITS) | variant, form, states, ending, parts);
  }

  private fromEncoding(word: number, variant: number): number {
    const instruction = this.code.decode(word >>> 0);
    const states = instruction ? legalStates(requirementsOf(instruction), this.cpu.features) : 0;
    if (!instruction || !allows(states, this.cpu.svcr)) return this.bind(-1, REFUSED, states, ENDINGS.none, []);
    const form = formOnDemand(this.loader.language, instruction, variant, this.circumstances, this.journal);
    const ending = ENDINGS[instruction.encoding.flow];
    const values = form.operands.map((operand) => (operand[0] === 'pc' ? 0 : operandValue(instruction, operand)));
    this.counts.boundOnDemand++;
    return this.bind(-1, form, states, ending, [isDirectEnding(ending) ? instruction.imm : 0, ...values]);
  }

  private bind(key: number, form: Form, states: number, ending: number, parts: readonly number[]): number {
    const { operands } = form;
    const { words } = this.blocks;
    const binding = this.blocks.allocateApart(BINDING.parts + parts.length);
    const record = binding >> 2;
    const own = fieldsIn(form) | (this.loader.fixesLength(form) ? LENGTH_FIELD : 0);
    const fields = own | (dependsOnState(states) ? STATE_FIELD : 0);
    words[record + BINDING.key] = key;
    words[record + BINDING.mode] = this.keys.keyOf(fields);
    words[record + BINDING.fields] = fields;
    if (form.isRefused) return binding;
    words[record + BINDING.header] = (this.slotOf(form, own) << SIZE_BITS) | (4 + 4 * operands.length);
    words[record + BINDING.facts] = factsOf(form);
    words[record + BINDING.ending] = ending;
    if (form.setsFlags) words[record + BINDING.flagsAfter] = variantAfter(form.setsFlags);
    for (let index = 0; index < operands.length; index++) {
      if (operands[index][0] === 'pc')
        words[record + (operands[index][1] === 'low' ? BINDING.pcLow : BINDING.pcHigh)] = 1 + index;
    }
    words[record + BINDING.size] = BINDING.parts + parts.length;
    words.set(parts, record + BINDING.parts);
    return binding;
  }

  private slotOf(form: Form, fields: number): number {
    const key = this.keys.keyOf(fields);
    const slots = this.slots.get(key) ?? new Map<Form, number>();
    const slot = slots.get(form) ?? this.loader.load(form);
    this.slots.set(key, slots.set(form, slot));
    this.forms[slot] = form;
    this.blocks.set(formRecord(slot), FORM.facts, factsOf(form));
    return slot;
  }
}
