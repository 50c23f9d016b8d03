// Works the decoding tables out from the table of encodings: a tree from word to leaf, and each leaf's operands.
import { formKey } from '../../jit/forms/key.js';
import { DISTANCE, type Legend, PREFIXES, SOURCES } from '../../jit/frontend/tables.js';
import { type Operand, operandName, operandValue } from '../../jit/runtime/operands.js';
import { ENDINGS, isDirectEnding } from '../../jit/runtime/records.js';
import { type Known, NOTHING_KNOWN, type Probe, type Question, withField } from '../../src/assembler/probe.js';
import { FEATURES } from '../../src/core/features.js';
import type { Field } from '../../src/isa/bit-pattern.js';
import { decodeAs, operandRules } from '../../src/isa/decode.js';
import type { Encoding } from '../../src/isa/format.js';
import { isMovprfx, pairFacts, sourceOperands } from '../../src/isa/movprfx.js';
import { requirementsOf } from '../../src/isa/streaming.js';
import { type Analysis, analyse } from './classes.js';
import { EncodingFinder } from './finder.js';
import { fieldsRead, maskOf, termsFor } from './questions.js';
import { NODE_BITS, Words } from './words.js';

/** A form that the tables are to lead to, and the operands of all its variants. */
export interface Wanted {
  readonly number: number;
  readonly operands: readonly Operand[];
}

/** A short table serves all leaves, whatever the tree has fixed. So those that differ only in a register are one. */
const isShort = (mask: number): boolean => mask >>> (31 - Math.clz32(mask & -mask)) < 2 ** NODE_BITS;

class TooScattered {
  constructor(readonly field: Field) {}
}

/** The part of the tree that tells the forms of one encoding apart. */
class EncodingTree {
  private readonly probe: Probe;
  private readonly classes: Map<Field, readonly number[]>;
  /** The bits that each operand reads, and its terms for each value of those that the tree has fixed. */
  private readonly masks = new Map<string, number>();
  private readonly terms = new Map<string, number[]>();
  private readonly tests: Analysis['tests'];
  /** The bits whose values may go into terms. */
  private readonly fixable: number;
  private readonly nodes = new Map<string, number>();

  constructor(
    private readonly encoding: Encoding,
    private readonly builder: TableBuilder,
  ) {
    const { probe, tests, classes } = analyse(encoding);
    const masks = [...operandRules(encoding).keys()].map((name) =>
      maskOf(fieldsRead(probe, (instruction) => instruction[name])),
    );
    this.probe = probe;
    this.tests = tests;
    this.classes = new Map(classes);
    this.fixable = masks.reduce((all, mask) => (isShort(mask) ? all : all | mask), 0);
  }

  /** Reserved values lead to `otherwise`. Where an operand fits no table, the tree fixes one more of its fields. */
  root(otherwise: number): number {
    for (;;) {
      try {
        return this.node(otherwise, [...this.classes.keys()], NOTHING_KNOWN, NOTHING_KNOWN);
      } catch (error) {
        if (!(error instanceof TooScattered)) throw error;
        this.classes.set(
          error.field,
          Array.from({ length: 2 ** error.field.width }, (_, value) => value),
        );
        this.nodes.clear();
      }
    }
  }

  /** `sample` has a value of each class so far, and `fixed` those that are alone. */
  private node(otherwise: number, fields: readonly Field[], sample: Known, fixed: Known): number {
    if (!this.probe.mayHold(sample, this.probe.isAllocated)) return otherwise;
    const answers = this.tests.map(({ question, mask }) =>
      mask & ~sample.mask ? sample.bits & mask : this.probe.ask(sample, question).answer,
    );
    const key = `${otherwise} ${fields.length} ${answers} ${fixed.mask & this.fixable} ${fixed.bits & this.fixable}`;
    if (!this.nodes.has(key))
      this.nodes.set(
        key,
        fields.length > 0 ? this.split(otherwise, fields, sample, fixed) : (this.leaf(sample, fixed) ?? otherwise),
      );
    return this.nodes.get(key) as number;
  }

  private split(otherwise: number, fields: readonly Field[], sample: Known, fixed: Known): number {
    const [field, ...rest] = fields;
    const classes = this.classes.get(field) as number[];
    const shared = new Set(classes.filter((lowest, value) => lowest !== value));
    const children = new Map(
      [...new Set(classes)].map((value) => {
        const exact = shared.has(value) ? fixed : withField(fixed, field, value);
        return [value, this.node(otherwise, rest, withField(sample, field, value), exact)];
      }),
    );
    // Where every value has a class of its own, as when registers must differ, narrow nodes have more in common.
    const most = shared.size === 0 ? 3 : NODE_BITS;
    return this.builder.words.byField(field, (value) => children.get(classes[value]) as number, most);
  }

  private leaf(sample: Known, fixed: Known): number | undefined {
    const { encoding, builder } = this;
    const instruction = decodeAs(encoding, encoding.value | sample.bits);
    const wanted = instruction && builder.wanted.get(formKey(instruction));
    if (!wanted) return instruction && 0;
    const ending = ENDINGS[encoding.flow];
    const sources = sourceOperands(encoding);
    const isInPairs =
      (encoding.prefix !== 'none' || isMovprfx(instruction.word)) && !sources.some(([, isList]) => isList);
    const registers = isInPairs ? ['d' as const, 'g' as const, ...sources.map(([name]) => name)] : [];
    const operands = [
      ...wanted.operands.filter(([name]) => name !== 'pc'),
      ...(isDirectEnding(ending) ? [DISTANCE] : []),
      ...registers.map((name): Operand => [name, 'low']),
    ];
    const lists = [...new Map(operands.map((operand) => [operandName(operand), operand]))].flatMap(
      ([name, operand]) => {
        const terms = this.termsOf(operand, fixed);
        return [builder.numberOf(name), terms.length, ...terms];
      },
    );
    return -builder.words.place([
      wanted.number,
      ending,
      FEATURES.indexOf(instruction.feature),
      FEATURES.indexOf(requirementsOf(instruction).streamingFeature),
      encoding.needs,
      PREFIXES.indexOf(encoding.prefix),
      isInPairs ? pairFacts(instruction).size : 0,
      isInPairs ? sources.reduce((mask, [name]) => mask | (1 << (SOURCES as readonly string[]).indexOf(name)), 0) : -1,
      builder.words.place([...lists, -1]),
    ]);
  }

  private termsOf(operand: Operand, fixed: Known): number[] {
    const { probe, masks, terms } = this;
    const name = operandName(operand);
    const question: Question<number> = (instruction) => operandValue(instruction, operand);
    const mask = masks.get(name) ?? maskOf(fieldsRead(probe, question));
    const known = isShort(mask) ? NOTHING_KNOWN : { mask: fixed.mask & mask, bits: fixed.bits & mask };
    const key = `${name} ${known.mask} ${known.bits}`;
    masks.set(name, mask);
    const found = terms.get(key) ?? termsFor(this.builder.words, probe, question, mask, known);
    if (!found)
      throw new TooScattered(this.encoding.fields.find((field) => maskOf([field]) & mask & ~known.mask) as Field);
    terms.set(key, found);
    return found;
  }
}

class TableBuilder {
  readonly words = new Words();
  readonly operands: Record<string, number> = {};
  private readonly trees = new Map<Encoding, EncodingTree>();

  constructor(readonly wanted: ReadonlyMap<string, Wanted>) {}

  numberOf(operand: string): number {
    this.operands[operand] ??= Object.keys(this.operands).length;
    return this.operands[operand];
  }

  readonly treeOf = (encoding: Encoding, otherwise: number): number => {
    if (!this.trees.has(encoding)) this.trees.set(encoding, new EncodingTree(encoding, this));
    return (this.trees.get(encoding) as EncodingTree).root(otherwise);
  };
}

/** `wanted` is by the keys of the forms. */
export function tabulate(wanted: ReadonlyMap<string, Wanted>): { tables: Uint8Array; legend: Legend } {
  const { words, operands, treeOf } = new TableBuilder(wanted);
  const { root } = new EncodingFinder(words, treeOf);
  return { tables: words.bytes, legend: { root, operands, features: FEATURES } };
}
