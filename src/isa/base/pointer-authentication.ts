// Pointer authentication, as a core whose keys are disabled runs it: signing and authenticating change nothing.
import { type Details, type Fields, format } from '../format.js';
import { LINK_REGISTER } from './branches.js';
import { inputOnly } from './general.js';

const feature = 'pauth';

/** The letter that ends most of these mnemonics names the key, which is in `imm2`. */
const KEYED: Details<never> = { feature, suffix: '<Key:imm2>', spellers: { Key: (_, key) => 'ab'[key] } };

const BRANCHES = {
  bra: { bits: '0', op: 'br', flow: 'indirectJump' },
  blra: { bits: '1', op: 'blr', flow: 'indirectCall' },
} as const;

const load = (address: string, writeback: number): Details<'offset'> => ({
  ...KEYED,
  syntax: `<X:d>, ${address}`,
  sp: ['n'],
  operands: { esize: 64, msize: 64, writeback, imm: (f: Fields<'offset'>) => 8 * f.offset },
});

export const POINTER_AUTHENTICATION_FORMATS = [
  format(
    'hint',
    '1 10 11010110 00001 00 0 .. imm2:1 n:5 d:5',
    { ...KEYED, syntax: '<X:d>, <X:n>', sp: ['n'] },
    { paci: '00', pacd: '01', auti: '10', autd: '11' },
  ),
  format(
    'hint',
    '1 10 11010110 00001 00 1 .. imm2:1 11111 d:5',
    { ...KEYED, syntax: '<X:d>' },
    { paciz: '00', pacdz: '01', autiz: '10', autdz: '11' },
  ),
  format(
    'stripPointer',
    '1 10 11010110 00001 01000 . 11111 d:5',
    { feature, syntax: '<X:d>' },
    { xpaci: '0', xpacd: '1' },
  ),
  // This one is among the hints, so every core has it.
  format(
    'stripPointer',
    '1101010100 0 00 011 0010 0000111 11111',
    { operands: { d: LINK_REGISTER } },
    { xpaclri: { bits: '', aliases: [inputOnly('hint #7')] } },
  ),
  format(
    'genericSignature',
    '1 00 11010110 m:5 001100 n:5 d:5',
    { feature, syntax: '<X:d>, <X:n>, <X:m>', sp: ['m'] },
    { pacga: '' },
  ),
  format(
    'branchToRegister',
    '1101011 1 00 . 11111 00001 imm2:1 n:5 m:5',
    { ...KEYED, syntax: '<X:n>, <X:m>', sp: ['m'] },
    BRANCHES,
  ),
  format(
    'branchToRegister',
    '1101011 0 00 . 11111 00001 imm2:1 n:5 11111',
    { ...KEYED, suffix: '<Key:imm2>z', syntax: '<X:n>' },
    BRANCHES,
  ),
  format(
    'branchToRegister',
    '1101011 0 010 11111 00001 imm2:1 11111 11111',
    { ...KEYED, flow: 'return', operands: { n: LINK_REGISTER } },
    { reta: { bits: '', op: 'ret' } },
  ),
  format('transfer', '11 111 0 00 imm2:1 offset:s1 1 offset:9 0 1 n:5 d:5', load('[<X:n>(, #<imm>)]', 0), {
    ldra: { bits: '', op: 'load' },
  }),
  format('transfer', '11 111 0 00 imm2:1 offset:s1 1 offset:9 1 1 n:5 d:5', load('[<X:n>, #<imm>]!', 1), {
    ldra: {
      bits: '',
      op: 'load',
      aliases: [inputOnly('ldra<Key:imm2> <X:d>, [<X:n>]!', ({ imm }) => imm === 0)],
    },
  }),
] as const;

/** PACGA's result has no meaning without a key, so it is a fixed mix of its sources, by this odd multiplier. */
export const SIGNATURE_MULTIPLIER = 0x9e3779b1;
