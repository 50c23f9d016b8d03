// Streaming mode, and what works on ZA without it.
import { STREAMING, ZA_ON } from '../../core/layout.js';
import { inputOnly } from '../base/general.js';
import { format } from '../format.js';

/** The `mode` of a transfer of ZT0, and not of a vector of ZA. */
export const WHOLE_TABLE = 1;

const PARTS = ['', 'sm', 'za'];
const BOTH = STREAMING | ZA_ON;

const switching = (mnemonic: string, value: number) =>
  ({
    bits: `${value}`,
    op: 'switch',
    operands: { mode: value },
    aliases: [
      { syntax: mnemonic, when: ({ part }: { part: number }) => part === BOTH },
      inputOnly(`msr <Field:part>, #${value}`),
    ],
  }) as const;

/** The tiles that a mask of 64-bit tiles makes up, as LLVM prints them. */
export function tileList(mask: number): string {
  const tilesOf = (letter: string, count: number): string[] =>
    Array.from({ length: count }, (_, tile) => (mask & (1 << tile) ? `za${tile}.${letter}` : '')).filter(Boolean);
  if (mask === 0xff) return '{za}';
  if (mask === 0x55 || mask === 0xaa) return `{${tilesOf('h', 2)}}`;
  return mask >> 4 === (mask & 15) ? `{${tilesOf('s', 4)}}` : `{${tilesOf('d', 8).join(', ')}}`;
}

export const STATE_FORMATS = [
  // `part` has the bits of SVCR that change, and `mode` is their new value.
  format(
    'switchState',
    '1101010100 0 00 011 0100 0 part:2 . 011 11111',
    {
      syntax: '<Part:part>',
      feature: 'sme',
      when: (f) => f.part > 0,
      spellers: {
        Part: (_, part) => PARTS[part] ?? '',
        Field: (_, part) => `SVCR${(PARTS[part] ?? 'smza').toUpperCase()}`,
      },
    },
    { smstop: switching('smstop', 0), smstart: switching('smstart', 1) },
  ),
  // It adds `imm` times the streaming length in units of `esize` bits.
  format(
    'addStreamingLength',
    '00000100 0 . 1 n:5 01011 imm:s6 d:5',
    { syntax: '<X:d>, <X:n>, #<imm>', feature: 'sme', sp: ['d', 'n'] },
    { addsvl: { bits: '0', operands: { esize: 8 } }, addspl: { bits: '1', operands: { esize: 64 } } },
  ),
  format(
    'addStreamingLength',
    '00000100 101 11111 01011 imm:s6 d:5',
    { syntax: '<X:d>, #<imm>', feature: 'sme', operands: { n: 31, esize: 8 } },
    { rdsvl: '' },
  ),
  format(
    'zeroTiles',
    '11000000 00001000 00000000 imm:8',
    { syntax: '<Tiles:imm>', feature: 'sme', needs: ZA_ON, spellers: { Tiles: (_, mask) => tileList(mask) } },
    { zero: '' },
  ),
  format(
    'transferArrayVector',
    '11100001 00 . 000000 select:2 000 n:5 0 slice:4',
    {
      syntax: 'za[<W:s>, <slice>], [<X:n>(, #<slice>, mul vl)]',
      feature: 'sme',
      needs: ZA_ON,
      sp: ['n'],
      operands: { s: (f) => 12 + f.select },
    },
    { ldr: { bits: '0', op: 'load' }, str: { bits: '1', op: 'store' } },
  ),
  format(
    'transferArrayVector',
    '11100001 00 . 11111 100000 n:5 00000',
    { syntax: 'zt0, [<X:n>]', feature: 'sme2', needs: ZA_ON, sp: ['n'], operands: { mode: WHOLE_TABLE } },
    { ldr: { bits: '0', op: 'load' }, str: { bits: '1', op: 'store' } },
  ),
] as const;
