// Formats that come in twos: one for lists of two registers, and one for lists of four.
import { STREAMING } from '../../core/layout.js';
import { type Details, type Fields, Format, type Row, type Speller } from '../format.js';
import { registerList, sizeLetter } from '../spellers.js';

export const IN_STREAMING_MODE = { feature: 'sme2', needs: STREAMING } as const;

export const LIST_SPELLERS: Readonly<Record<string, Speller>> = {
  List: ({ vectors, esize }, n) => registerList('z', n, vectors, sizeLetter(esize)),
  /** A list of sources that is as long as the results', and one of `count` registers. */
  Sources: ({ vectors, ssize }, n) => registerList('z', n, vectors, sizeLetter(ssize)),
  Joined: ({ count, ssize }, n) => registerList('z', n, count, sizeLetter(ssize)),
  /** Registers that are `stride` apart. */
  Strided: ({ count, stride, esize }, first) =>
    `{ ${Array.from({ length: count }, (_, member) => `z${first + member * stride}.${sizeLetter(esize)}`).join(', ')} }`,
};

/**
 * A format for each length of list. In `bits`, `Q` is 1 for a list of four. `D`, `N` and `M` are the upper four bits of
 * a register whose number is a multiple of the length.
 */
export function listFormats<const Family extends string>(
  family: Family,
  bits: string,
  detailsOf: (length: number) => Details,
  rows: Readonly<Record<string, Row>> | ((length: number) => Readonly<Record<string, Row>>),
  lengths: readonly number[] = [2, 4],
): Format<Family>[] {
  return lengths.map((length) => {
    const firsts: Record<string, (fields: Fields) => number> = {};
    const pattern = bits.replace('Q', length === 4 ? '1' : '0').replace(/[DNM]/g, (letter) => {
      const name = letter.toLowerCase();
      firsts[name] = (f) => f[name] * length;
      return length === 4 ? `${name}:3 0` : `${name}:4`;
    });
    const details = detailsOf(length);
    const shared = { spellers: LIST_SPELLERS, ...details, operands: { ...firsts, ...details.operands } };
    return new Format(family, pattern, shared, typeof rows === 'function' ? rows(length) : rows);
  });
}

/** The low five bits of a list whose registers are spread over one half of them all. Bit 3 is not the list's. */
export const stridedBits = (count: number, bit3: string): string => `high:1 ${bit3} ${count === 4 ? '0 d:2' : 'd:3'}`;

export const stridedList = (count: number): NonNullable<Details['operands']> => ({
  count,
  stride: 16 / count,
  d: (f) => 16 * f.high + f.d,
});
