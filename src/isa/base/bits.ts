import { SP, ZR } from '../../core/layout.js';
import { type Alias, type Details, format } from '../format.js';
import { bitmask } from '../immediates.js';
import type { Instruction } from '../instruction.js';
import {
  discardsResult,
  GENERAL_SPELLERS,
  inputOnly,
  registerSize,
  SHIFTED_REGISTER,
  startsFromZero,
} from './general.js';
import { SECOND } from './modes.js';

/** Whether MOVZ or MOVN can make the constant, and so takes the name MOV. */
function isWideImmediate({ constant, esize }: Instruction): boolean {
  const fits = (value: bigint): boolean => [0n, 16n, 32n, 48n].some((at) => (value & ~(0xffffn << at)) === 0n);
  return fits(constant) || fits(BigInt.asUintN(esize, ~constant));
}

const moveAliases = (when: Alias['when']): Alias[] => [
  { syntax: 'mov <R:d>, #<Signed>', when },
  inputOnly('mov <R:d>, #<constant>', when),
];

/** A logical immediate may be written as a negative number, or inverted under the inverting mnemonic. */
const immediateAliases = (mnemonic: string, inverting: string): Alias[] => [
  inputOnly(`${mnemonic} <R:d>, <R:n>, #<Signed>`),
  inputOnly(`${inverting} <R:d>, <R:n>, #<Inverted>`),
  inputOnly(`${inverting} <R:d>, <R:n>, #<SignedInverted>`),
];

const isCopy = ({ n, shift, shiftType }: Instruction): boolean => n === ZR && shift === 0 && shiftType === 0;

const isShortestMove = ({ imm, shift }: Instruction): boolean => imm !== 0 || shift === 0;

// In a bitfield move, `imm` is the rotation and `imm2` the highest source bit.
const EXTRACTED = '<R:d>, <R:n>, #<imm>, #<Extracted>';
const INSERTED = '#<Position>, #<Inserted>';
const extracts = ({ imm, imm2 }: Instruction): boolean => imm <= imm2;
const inserts = ({ imm, imm2 }: Instruction): boolean => imm === 0 || imm > imm2;

const extension = (mnemonic: string, bits: number, widest: number): Alias => ({
  syntax: `${mnemonic} <R:d>, <W:n>`,
  when: ({ imm, imm2, esize }) => imm === 0 && imm2 === bits - 1 && bits < esize && esize <= widest,
});
const rightShift = (mnemonic: string): Alias => ({
  syntax: `${mnemonic} <R:d>, <R:n>, #<imm>`,
  when: ({ imm2, esize }) => imm2 === esize - 1,
});
const fieldAliases = (extract: string, insert: string): Alias[] => [
  { syntax: `${extract} ${EXTRACTED}`, when: extracts },
  { syntax: `${insert} <R:d>, <R:n>, ${INSERTED}`, when: inserts },
];

/** Reverses the bytes within each `ssize` bits. */
const reversal = (ssize: number): Details<'sf'> & { op: 'rev' } => ({ op: 'rev', operands: { ssize } });

export const BITS_FORMATS = [
  format(
    'moveWide',
    'sf:1 .. 100101 hw:2 imm:16 d:5',
    {
      syntax: '<R:d>, #<imm>(, lsl #<shift>)',
      when: (f) => 16 * f.hw < registerSize(f),
      operands: { esize: registerSize, shift: (f) => 16 * f.hw, constant: (f) => BigInt(f.imm) << BigInt(16 * f.hw) },
      spellers: GENERAL_SPELLERS,
    },
    {
      movn: {
        bits: '00',
        operands: { constant: (f) => BigInt.asUintN(registerSize(f), ~(BigInt(f.imm) << BigInt(16 * f.hw))) },
        aliases: moveAliases((i) => isShortestMove(i) && (i.esize === 64 || i.imm !== 0xffff)),
      },
      movz: { bits: '10', aliases: moveAliases(isShortestMove) },
      movk: '11',
    },
  ),
  format(
    'generalLogic',
    'sf:1 .. 100100 encoded:13 n:5 d:5',
    {
      syntax: '<R:d>, <R:n>, #<constant>',
      sp: ['d'],
      when: (f) => bitmask(f.encoded) !== undefined && f.encoded >> 12 <= f.sf,
      operands: { esize: registerSize, constant: (f) => BigInt.asUintN(registerSize(f), bitmask(f.encoded) ?? 0n) },
      spellers: GENERAL_SPELLERS,
    },
    {
      and: { bits: '00', aliases: immediateAliases('and', 'bic') },
      orr: {
        bits: '01',
        aliases: [
          ...moveAliases((i) => startsFromZero(i) && !isWideImmediate(i)),
          inputOnly('mov <R:d>, #<constant>', (i) => startsFromZero(i) && i.d === SP),
          ...immediateAliases('orr', 'orn'),
        ],
      },
      eor: { bits: '10', aliases: immediateAliases('eor', 'eon') },
      ands: {
        bits: '11',
        op: 'and',
        sp: [],
        operands: { setsFlags: 1 },
        aliases: [
          { syntax: 'tst <R:n>, #<constant>', when: discardsResult },
          inputOnly('tst <R:n>, #<Signed>', discardsResult),
          ...immediateAliases('ands', 'bics'),
        ],
      },
    },
  ),
  format(
    'generalLogic',
    'sf:1 .. 01010 shiftType:2 . m:5 shift:6 n:5 d:5',
    {
      syntax: `<R:d>, <R:n>, ${SHIFTED_REGISTER}`,
      when: (f) => f.shift < registerSize(f),
      operands: { esize: registerSize, mode: SECOND.SHIFTED },
      spellers: GENERAL_SPELLERS,
    },
    {
      and: '00 0',
      bic: { bits: '00 1', op: 'and', operands: { negate: 1 } },
      orr: {
        bits: '01 0',
        aliases: [
          { syntax: 'mov <R:d>, <R:m>', when: isCopy },
          ...['X', 'W'].map((bank) => inputOnly(`uxtw <${bank}:d>, <W:m>`, (i) => isCopy(i) && i.esize === 32)),
        ],
      },
      orn: {
        bits: '01 1',
        op: 'orr',
        operands: { negate: 1 },
        aliases: [{ syntax: `mvn <R:d>, ${SHIFTED_REGISTER}`, when: startsFromZero }],
      },
      eor: '10 0',
      eon: { bits: '10 1', op: 'eor', operands: { negate: 1 } },
      ands: {
        bits: '11 0',
        op: 'and',
        operands: { setsFlags: 1 },
        aliases: [{ syntax: `tst <R:n>, ${SHIFTED_REGISTER}`, when: discardsResult }],
      },
      bics: { bits: '11 1', op: 'and', operands: { negate: 1, setsFlags: 1 } },
    },
  ),
  format(
    'bitfieldMove',
    'sf:1 .. 100110 wide:1 imm:6 imm2:6 n:5 d:5',
    {
      syntax: '<R:d>, <R:n>, #<imm>, #<imm2>',
      when: (f) => f.wide === f.sf && (f.imm | f.imm2) < registerSize(f),
      operands: { esize: registerSize },
      spellers: {
        Extracted: ({ imm, imm2 }) => imm2 - imm + 1,
        Position: ({ imm, esize }) => -imm & (esize - 1),
        Inserted: ({ imm2 }) => imm2 + 1,
      },
    },
    {
      sbfm: {
        bits: '00',
        operands: { signed: 1 },
        aliases: [
          extension('sxtb', 8, 64),
          extension('sxth', 16, 64),
          extension('sxtw', 32, 64),
          rightShift('asr'),
          ...fieldAliases('sbfx', 'sbfiz'),
        ],
      },
      bfm: {
        bits: '01',
        aliases: [
          { syntax: `bfc <R:d>, ${INSERTED}`, when: (i) => startsFromZero(i) && inserts(i) },
          ...fieldAliases('bfxil', 'bfi'),
        ],
      },
      ubfm: {
        bits: '10',
        aliases: [
          extension('uxtb', 8, 32),
          extension('uxth', 16, 32),
          rightShift('lsr'),
          { syntax: 'lsl <R:d>, <R:n>, #<Position>', when: ({ imm, imm2, esize }) => (imm2 + 1) % esize === imm },
          ...fieldAliases('ubfx', 'ubfiz'),
          { ...extension('uxtb', 8, 32), syntax: 'uxtb <X:d>, <W:n>', inputOnly: true },
          { ...extension('uxth', 16, 32), syntax: 'uxth <X:d>, <W:n>', inputOnly: true },
        ],
      },
    },
  ),
  format(
    'extractRegister',
    'sf:1 00 100111 wide:1 0 m:5 shift:6 n:5 d:5',
    {
      syntax: '<R:d>, <R:n>, <R:m>, #<shift>',
      when: (f) => f.wide === f.sf && f.shift < registerSize(f),
      operands: { esize: registerSize },
      aliases: [{ syntax: 'ror <R:d>, <R:n>, #<shift>', when: ({ n, m }) => n === m }],
    },
    { extr: '' },
  ),
  format(
    'generalUnary',
    'sf:1 10 11010110 00000 000 ... n:5 d:5',
    { syntax: '<R:d>, <R:n>', operands: { esize: registerSize } },
    {
      rbit: '000',
      rev16: { bits: '001', ...reversal(16) },
      rev: { bits: '010', ...reversal(32), when: (f) => f.sf === 0 },
      rev32: { bits: '010', ...reversal(32), when: (f) => f.sf === 1 },
      rev64: {
        bits: '011',
        ...reversal(64),
        mnemonic: 'rev',
        when: (f) => f.sf === 1,
        aliases: [inputOnly('rev64 <R:d>, <R:n>')],
      },
      clz: '100',
      cls: '101',
    },
  ),
  format(
    'crc',
    'sf:1 00 11010110 m:5 010 . size:2 n:5 d:5',
    {
      suffix: '<Data>',
      syntax: '<W:d>, <W:n>, <R:m>',
      feature: 'crc',
      when: (f) => f.sf === (f.size === 3 ? 1 : 0),
      spellers: { Data: ({ esize }) => 'bhwx'[Math.log2(esize / 8)] },
    },
    { crc32: '0', crc32c: '1' },
  ),
] as const;
