import type { Feature } from '../core/features.js';
import { type BitPattern, type FieldNames, fillPattern, type OpenPattern, parsePattern } from './bit-pattern.js';
import type { Flow } from './classes.js';
import type { Instruction, OperandName, Operands } from './instruction.js';

export type Fields<Name extends string = string> = Readonly<Record<Name, number>>;

/** A constant, or a function that reads only the fields it needs: the assembler inverts it by search. */
export type Derived<Value, Name extends string = string> = Value | ((fields: Fields<Name>) => Value);

/** Spells a `<Name>` or `<Name:operand>` of a syntax. Text is matched as it is, and a number as an expression. */
export type Speller = (instruction: Instruction, operand: number) => string | number | bigint;

/** Another way to write a row. The first whose `when` holds is what the disassembler prints. */
export interface Alias {
  /** The whole text, with its mnemonic. */
  readonly syntax: string;
  readonly when?: (instruction: Instruction) => boolean;
  /** Accepted by the assembler, but never printed. */
  readonly inputOnly?: boolean;
}

/** What a format says for all its rows, and a row may say for itself. */
export interface Details<Name extends string = string> {
  /** The text after the mnemonic. */
  readonly syntax?: string;
  /** Added to each mnemonic, for what fields decide of it, such as the 2 of `saddl2`. */
  readonly suffix?: string;
  readonly feature?: Derived<Feature, Name>;
  /** Operands that are not simply the field of the same name. A field named `size` gives `esize` by default. */
  readonly operands?: { readonly [Operand in OperandName]?: Derived<Operands[Operand], Name> };
  /** The operands in which 31 means SP. */
  readonly sp?: readonly OperandName[];
  /** False for reserved values of the fields. A format's and a row's must both hold. */
  readonly when?: (fields: Fields<Name>) => boolean;
  readonly spellers?: Readonly<Record<string, Speller>>;
  readonly aliases?: readonly Alias[];
  /** Which MOVPRFX may come before it: only an unpredicated one, or either kind. */
  readonly prefix?: 'unpredicated' | 'either' | 'none';
  /** The bits of SVCR that must be set. */
  readonly needs?: number;
  /** What lets it run in streaming mode, where that does not follow from its family or feature. */
  readonly streaming?: Feature;
  /** Every branch must say so. */
  readonly flow?: Flow | 'none';
}

/** The digits that fill a format's dots, alone or with what sets the row apart. `op` defaults to the mnemonic. */
export type Row<Name extends string = string> =
  string | (Details<Name> & { readonly bits: string; readonly op?: string; readonly mnemonic?: string });

type OpOf<Rows> = { [Key in keyof Rows]: Rows[Key] extends { op: infer Op } ? Op : Key }[keyof Rows] & string;

/** One of Arm's encodings: a row, completed by its format. */
export interface Encoding extends BitPattern, Required<Omit<Details, 'suffix' | 'streaming'>> {
  readonly streaming: Feature | undefined;
  readonly family: string;
  readonly op: string;
  /** The whole text, with its mnemonic. */
  readonly syntax: string;
}

interface LazyRow {
  readonly key: string;
  readonly pattern: BitPattern;
  encoding: Encoding | undefined;
}

/** Rows that share their layout and their family. They are worked out on first use, to keep start-up short. */
export class Format<Family extends string = string, Op extends string = string> {
  /** Only for types: the operations that an implementation of the family must have. */
  declare readonly ops: Op;
  #pattern: OpenPattern | undefined;
  #rows: readonly LazyRow[] | undefined;

  constructor(
    readonly family: Family,
    readonly bits: string,
    private readonly shared: Details,
    private readonly rows: Readonly<Record<string, Row>>,
  ) {}

  get pattern(): OpenPattern {
    this.#pattern ??= parsePattern(this.bits);
    return this.#pattern;
  }

  get lazyRows(): readonly LazyRow[] {
    this.#rows ??= Object.keys(this.rows).map((key) => {
      const row = this.rows[key];
      return { key, pattern: fillPattern(this.pattern, typeof row === 'string' ? row : row.bits), encoding: undefined };
    });
    return this.#rows;
  }

  get encodings(): readonly Encoding[] {
    return this.lazyRows.map((row) => this.encodingOf(row));
  }

  encodingOf(row: LazyRow): Encoding {
    row.encoding ??= this.complete(row);
    return row.encoding;
  }

  private complete({ key, pattern: { mask, value, shouldBeOne, fields } }: LazyRow): Encoding {
    const row = this.rows[key];
    const own = typeof row === 'string' ? { bits: row } : row;
    const { shared } = this;
    const {
      syntax = '',
      suffix = '',
      feature = 'base',
      sp = [],
      aliases = [],
      prefix = 'none',
      flow = 'none',
      needs = 0,
      streaming,
    } = { ...shared, ...own };
    return {
      mask,
      value,
      shouldBeOne,
      fields,
      family: this.family,
      op: own.op ?? key,
      syntax: `${own.mnemonic ?? key}${suffix} ${syntax}`.trim(),
      feature,
      operands: { ...shared.operands, ...own.operands },
      sp,
      when: (values) => (shared.when?.(values) ?? true) && (own.when?.(values) ?? true),
      spellers: { ...shared.spellers, ...own.spellers },
      aliases,
      prefix,
      flow,
      needs,
      streaming,
    };
  }
}

/** Defines rows, keyed by mnemonic. See docs/adding-an-instruction.md. */
export function format<
  const Family extends string,
  const Bits extends string,
  const Rows extends Readonly<Record<string, Row<FieldNames<Bits>>>>,
>(family: Family, bits: Bits, shared: Details<FieldNames<Bits>>, rows: Rows): Format<Family, OpOf<Rows>> {
  return new Format(family, bits, shared as Details, rows as Readonly<Record<string, Row>>);
}

/** The families of a list of formats. */
export type FamilyOf<Formats extends readonly Format[]> = Formats[number]['family'];

/** The operations that a list of formats gives to one family. */
export type OpsOf<Formats extends readonly Format[], Family> = Extract<Formats[number], { family: Family }>['ops'];
