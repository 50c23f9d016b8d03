/** Bits of a word that belong to one field. A field in several pieces lists its highest piece first. */
export interface Field {
  readonly name: string;
  readonly pieces: { readonly low: number; readonly width: number }[];
  readonly signed: boolean;
  width: number;
}

export interface BitPattern {
  /** The bits that decide whether a word matches, and their values. */
  readonly mask: number;
  readonly value: number;
  /** Bits that an assembler sets though a decoder ignores them. */
  readonly shouldBeOne: number;
  readonly fields: readonly Field[];
}

/** The names of the fields in a pattern's text. */
export type FieldNames<Text extends string> = Text extends `${infer Head} ${infer Rest}`
  ? FieldNames<Head> | FieldNames<Rest>
  : Text extends `${infer Name}:${string}`
    ? Name
    : never;

/** A pattern with places for a row's digits, highest first. */
export interface OpenPattern extends BitPattern {
  readonly dots: readonly number[];
}

/**
 * Reads a pattern, highest bit first: `0101` is fixed, `imm:9` is a field, `imm:s9` a signed one, and `~11111`
 * should be so but is not checked. Each `.` is left for a row to fill.
 */
export function parsePattern(text: string): OpenPattern {
  const fields: Field[] = [];
  const dots: number[] = [];
  let mask = 0;
  let value = 0;
  let shouldBeOne = 0;
  let low = 32;
  for (const token of text.split(' ')) {
    const colon = token.indexOf(':');
    if (colon > 0) {
      const name = token.slice(0, colon);
      const signed = token[colon + 1] === 's';
      const width = Number(token.slice(colon + (signed ? 2 : 1)));
      low -= width;
      const field = fields.find((known) => known.name === name);
      if (field) {
        field.pieces.push({ low, width });
        field.width += width;
      } else fields.push({ name, pieces: [{ low, width }], signed, width });
    } else if (token[0] === '~') {
      low -= token.length - 1;
      shouldBeOne |= Number.parseInt(token.slice(1), 2) << low;
    } else {
      for (let at = 0; at < token.length; at++) {
        if (token[at] === '.') dots.push(--low);
        else mask |= 1 << --low;
        if (token[at] === '1') value |= 1 << low;
      }
    }
  }
  if (low !== 0) throw new Error(`the pattern '${text}' does not make 32 bits`);
  return { mask, value, shouldBeOne, fields, dots };
}

/** The mask of a pattern's top byte, and below that its value. It is much quicker to find than the whole pattern. */
export function topByteOf(text: string): number {
  let found = 0;
  for (let at = 0, bit = 7; bit >= 0; at++) {
    const letter = text[at];
    if (letter === '0' || letter === '1') found |= (letter === '1' ? 0x101 : 0x100) << bit--;
    else if (letter === '.') bit--;
    else if (letter !== ' ') {
      const end = `${text} `.indexOf(' ', at);
      bit -= letter === '~' ? end - at - 1 : Number(text.slice(text.indexOf(':', at) + 1, end).replace('s', ''));
      at = end;
    }
  }
  return found;
}

export function fillPattern({ mask, value, shouldBeOne, fields, dots }: OpenPattern, filling: string): BitPattern {
  const digits = filling.replaceAll(' ', '');
  if (digits.length !== dots.length) throw new Error(`'${filling}' does not fill ${dots.length} dots`);
  for (let index = 0; index < dots.length; index++) {
    mask |= 1 << dots[index];
    if (digits[index] === '1') value |= 1 << dots[index];
  }
  return { mask, value, shouldBeOne, fields };
}

export function readField({ pieces, signed, width }: Field, word: number): number {
  let value = 0;
  for (let index = 0; index < pieces.length; index++) {
    const piece = pieces[index];
    value = (value << piece.width) | ((word >>> piece.low) & ((1 << piece.width) - 1));
  }
  return signed ? (value << (32 - width)) >> (32 - width) : value;
}

/** The bits that give a field this value. */
export function placeField({ pieces, width }: Field, value: number): number {
  let [bits, rest] = [0, width];
  for (const piece of pieces) {
    rest -= piece.width;
    bits |= ((value >> rest) & ((1 << piece.width) - 1)) << piece.low;
  }
  return bits;
}
