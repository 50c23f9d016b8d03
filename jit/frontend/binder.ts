import type { Cpu } from '../../src/core/cpu.js';
import { missingFeature } from '../../src/isa/classes.js';
import type { ModeKeys } from '../cache/mode-keys.js';
import { type Circumstances, type Form, type Language, VARIANT_BITS, variantAfter } from '../forms/form.js';
import { formOnDemand } from '../forms/on-demand.js';
import { PrebuiltForms } from '../forms/prebuilt-forms.js';
import { prebuilt } from '../prebuilt.js';
import type { Counts } from '../runtime/counts.js';
import type { Native } from '../runtime/links.js';
import { fieldsIn, LENGTH_FIELD } from '../runtime/mode.js';
import { operandValue } from '../runtime/operands.js';
import { ENDINGS, isDirectEnding, SIZE_BITS } from '../runtime/records.js';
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

const NO_NUMBERS: readonly number[] = [];

/** How to make the closure of a word. It serves all the words of a leaf, or else just one word. */
export class Binding {
  /** The closure's first word, or 0 if only the interpreter can run the instruction, and how many words it has. */
  header = 0;
  length = 0;
  /** The values of its operands, or else pairs of a word's index and a term to add to that word. */
  values: readonly number[] = NO_NUMBERS;
  terms: readonly number[] = NO_NUMBERS;
  /** The words that take the pc, or 0. */
  pcLow = 0;
  pcHigh = 0;
  /** How far a direct branch goes: this, plus the sum of some terms. */
  distance = 0;
  distanceTerms: readonly number[] = NO_NUMBERS;
  /** The fields of the mode that it reads. */
  fields = 0;
  readsFlags = false;
  assumesSmall = false;
  /** The variant for those that read the flags after it, or -1 if it leaves them alone. */
  flagsAfter = -1;

  constructor(readonly ending: number) {}
}

const UNDEFINED = new Binding(ENDINGS.none);

/** The bindings for one mode, by leaf or by word, and by variant. A leaf has `null` if its words must be asked about. */
interface Known {
  readonly byLeaf: Map<number, Binding | null>;
  readonly byWord: Map<number, Binding>;
}

/** Finds the form of a word, has it loaded, and says how to get the operands. */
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
    private readonly keys: ModeKeys,
    private readonly loader: FormLoader,
    private readonly counts: Counts,
    /** No prebuilt form calls one. */
    private readonly journal: Native | undefined,
  ) {
    const archive = journal ? undefined : prebuilt();
    this.tables = archive && new DecodingTables(archive);
    this.prebuilt = archive && new PrebuiltForms(archive, loader.language);
  }

  followMode(): void {
    const { keys, loader } = this;
    this.known = this.byMode.get(keys.keyOf()) ?? { byLeaf: new Map(), byWord: new Map() };
    this.byMode.set(keys.keyOf(), this.known);
    this.circumstances = { mode: keys.mode, features: this.cpu.features, hostFuses: () => loader.hostFuses() };
  }

  bindingOf(word: number, variant: number): Binding {
    const leaf = this.tables === undefined ? 0 : this.tables.leafOf(word);
    return this.known.byLeaf.get((leaf << VARIANT_BITS) | variant) ?? this.find(leaf, word, variant);
  }

  private find(leaf: number, word: number, variant: number): Binding {
    const { byLeaf, byWord } = this.known;
    const leafKey = (leaf << VARIANT_BITS) | variant;
    const wordKey = word * 2 ** VARIANT_BITS + variant;
    if (leaf !== 0 && !byLeaf.has(leafKey)) byLeaf.set(leafKey, this.fromTables(leaf, word, variant));
    const binding = byLeaf.get(leafKey) ?? byWord.get(wordKey);
    if (binding) return binding;
    byWord.set(wordKey, this.fromEncoding(word, variant));
    return byWord.get(wordKey) as Binding;
  }

  private fromTables(leaf: number, word: number, variant: number): Binding | null {
    const tables = this.tables as DecodingTables;
    if (missingFeature({ feature: tables.featureOf(leaf), word }, this.cpu.features)) return UNDEFINED;
    const form = this.prebuilt?.find(tables.words[leaf + LEAF.form], variant, this.circumstances);
    if (!form) return null;
    const binding = this.bind(form, tables.words[leaf + LEAF.ending]);
    const terms: number[] = [];
    for (let index = 0; index < form.operands.length; index++) {
      const operand = form.operands[index];
      const own = operand[0] === 'pc' ? NO_NUMBERS : tables.termsOf(leaf, operand);
      for (let at = 0; at < own.length; at++) terms.push(1 + index, own[at]);
    }
    binding.terms = terms;
    if (isDirectEnding(binding.ending)) binding.distanceTerms = tables.termsOf(leaf, DISTANCE);
    return binding;
  }

  private fromEncoding(word: number, variant: number): Binding {
    const instruction = this.code.decode(word >>> 0);
    if (!instruction) return UNDEFINED;
    const form = formOnDemand(this.loader.language, instruction, variant, this.circumstances, this.journal);
    const binding = this.bind(form, ENDINGS[instruction.encoding.flow]);
    binding.values = form.operands.map((operand) => (operand[0] === 'pc' ? 0 : operandValue(instruction, operand)));
    if (isDirectEnding(binding.ending)) binding.distance = instruction.imm;
    this.counts.boundOnDemand++;
    return binding;
  }

  private bind(form: Form, ending: number): Binding {
    const { operands } = form;
    const binding = new Binding(ending);
    binding.fields = fieldsIn(form) | (this.loader.fixesLength(form) ? LENGTH_FIELD : 0);
    if (form.isRefused) return binding;
    binding.length = 1 + operands.length;
    binding.header = (this.slotOf(form, binding.fields) << SIZE_BITS) | (4 * binding.length);
    for (let index = 0; index < operands.length; index++)
      if (operands[index][0] === 'pc') binding[operands[index][1] === 'low' ? 'pcLow' : 'pcHigh'] = 1 + index;
    binding.readsFlags = form.readsFlags === true;
    binding.assumesSmall = form.assumesSmall === true;
    if (form.setsFlags) binding.flagsAfter = variantAfter(form.setsFlags);
    return binding;
  }

  private slotOf(form: Form, fields: number): number {
    const key = this.keys.keyOf(fields);
    const slots = this.slots.get(key) ?? new Map<Form, number>();
    const slot = slots.get(form) ?? this.loader.load(form);
    this.slots.set(key, slots.set(form, slot));
    this.forms[slot] = form;
    return slot;
  }
}
