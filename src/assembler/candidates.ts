// Every way to write every row, found by mnemonic and prepared for matching on first use.
import type { Alias, Encoding, Format } from '../isa/format.js';
import { SME_FORMATS } from '../isa/sme/index.js';
import { type Placeholder, parseSyntax, type SyntaxPart } from '../isa/syntax.js';
import { FORMATS } from '../isa/table.js';
import { Probe, type Question } from './probe.js';
import { type Numeric, numeric, Spellings } from './spellings.js';

export interface Slot {
  readonly kind: 'slot';
  /** What comes before the placeholder in the same word, such as the z of `z<d>`. */
  readonly prefix: string;
  readonly placeholder: Placeholder;
  /** It follows a `#`. */
  readonly isNumber: boolean;
}

export type Element =
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'gap' }
  | { readonly kind: 'number'; readonly value: Numeric }
  | Slot
  | { readonly kind: 'optional'; readonly elements: readonly Element[]; readonly defaults: readonly Placeholder[] };

const PIECE = /(?<=[#[])(?<number>-?\d+(\.\d+)?)|(?<gap>[\s#]+)|[\w.]+|\S/g;

const LIST_OF_ONE = /\{ ?([^,{}[]*?(?:\[[^\]]*\])?) ?\}/g;

/** The operands that an optional part names, with no spellers: leaving the part out gives them their defaults. */
const namedOperands = (parts: readonly SyntaxPart[]): Placeholder[] =>
  parts.flatMap((part) => {
    if (part.kind === 'optional') return namedOperands(part.parts);
    return part.kind === 'placeholder' && part.operand ? [{ ...part, speller: undefined }] : [];
  });

function elementsOf(parts: readonly SyntaxPart[]): Element[] {
  const elements: Element[] = [];
  for (const [index, part] of parts.entries()) {
    if (part.kind === 'optional') {
      elements.push({ kind: 'optional', elements: elementsOf(part.parts), defaults: namedOperands(part.parts) });
    } else if (part.kind === 'placeholder') {
      const last = elements.at(-1);
      const prefix = last?.kind === 'text' && /[\w.]$/.test(last.text) ? last.text : '';
      const before = parts[index - 1];
      const isNumber = before?.kind === 'text' && before.text.endsWith('#');
      elements.splice(elements.length - (prefix ? 1 : 0), 1, { kind: 'slot', prefix, placeholder: part, isNumber });
    } else {
      for (const { 0: text, groups } of part.text.toLowerCase().matchAll(PIECE)) {
        if (groups?.number) elements.push({ kind: 'number', value: numeric(Number(text)) });
        else elements.push(groups?.gap ? { kind: 'gap' } : { kind: 'text', text });
      }
    }
  }
  return elements;
}

/** An encoding's probe, and what its placeholders spell. Its aliases share them. */
class Inverse {
  #probe: Probe | undefined;
  private readonly known = new Map<string, Spellings>();

  constructor(readonly encoding: Encoding) {}

  get probe(): Probe {
    this.#probe ??= new Probe(this.encoding);
    return this.#probe;
  }

  spellings(placeholder: Placeholder): Spellings {
    const key = `${placeholder.speller}:${placeholder.operand}`;
    const spellings = this.known.get(key) ?? new Spellings(this.probe, placeholder);
    this.known.set(key, spellings);
    return spellings;
  }
}

/** An encoding's own syntax, or one of its aliases. */
export class Candidate {
  #elements: readonly Element[] | undefined;
  /** Whether a word is allocated, and may be written this way. */
  readonly allows: Question<boolean>;

  constructor(
    readonly inverse: Inverse,
    readonly alias: Alias,
  ) {
    this.allows = (instruction, fields) => inverse.encoding.when(fields) && (alias.when?.(instruction) ?? true);
  }

  get elements(): readonly Element[] {
    this.#elements ??= elementsOf(parseSyntax(this.alias.syntax.replace(LIST_OF_ONE, '$1')));
    return this.#elements;
  }
}

/** By mnemonic. Where fields decide how a mnemonic ends, the key is its start and a `<`. */
type Index = ReadonlyMap<string, readonly Candidate[]>;

function indexOf(formats: readonly Format[]): Index {
  const index = new Map<string, Candidate[]>();
  for (const encoding of formats.flatMap(({ encodings }) => encodings)) {
    const inverse = new Inverse(encoding);
    for (const alias of [...encoding.aliases, { syntax: encoding.syntax }]) {
      const [key] = alias.syntax.match(/^[\w.]*<?/) as RegExpMatchArray;
      if (!index.has(key)) index.set(key, []);
      index.get(key)?.push(new Candidate(inverse, alias));
    }
  }
  return index;
}

const LONGEST_MNEMONIC = 16;

/** The syntaxes that may have a mnemonic, with those that are only for input last. */
function lookUp(index: Index, mnemonic: string): Candidate[] {
  const found = [...(index.get(mnemonic) ?? [])];
  for (let length = Math.min(mnemonic.length, LONGEST_MNEMONIC); length >= 0; length--) {
    found.push(...(index.get(`${mnemonic.slice(0, length)}<`) ?? []));
  }
  return found.sort((a, b) => Number(a.alias.inputOnly ?? false) - Number(b.alias.inputOnly ?? false));
}

let ordinary: Index | undefined;
let sme: Index | undefined;

/** SME has many rows with common mnemonics. They come last, so a source without them never pays for them. */
export function* candidatesFor(mnemonic: string): Generator<Candidate> {
  if (!ordinary) {
    const later = new Set(SME_FORMATS);
    ordinary = indexOf(FORMATS.filter((format) => !later.has(format)));
  }
  yield* lookUp(ordinary, mnemonic);
  sme ??= indexOf(SME_FORMATS);
  yield* lookUp(sme, mnemonic);
}
