// Instructions that svejit does not run, but that programs often meet. They are known only so that errors can name them.
import { decodeAs } from './decode.js';
import { instructionText } from './disassemble.js';
import { type Details, type Format, format } from './format.js';

/** In granules of 16 bytes. */
const tagged = (syntax: string, sp: Details['sp']): Details<'offset'> => ({
  syntax,
  sp,
  operands: { imm: (f) => 16 * f.offset },
});

/** Each address by the two bits that select it. */
const ADDRESSES = { '01': '[<X:n>], #<imm>', 10: '[<X:n>(, #<imm>)]', 11: '[<X:n>, #<imm>]!' };

/** Their family is the feature that they need. */
const formats = (): Format[] => [
  format(
    'mte',
    '1 0 . 11010110 m:5 000 ... n:5 d:5',
    { syntax: '<X:d>, <X:n>, <X:m>', sp: ['n', 'm'] },
    {
      subp: '0 000',
      subps: '1 000',
      irg: { bits: '0 100', syntax: '<X:d>, <X:n>(, <X:m=31>)', sp: ['d', 'n'] },
      gmi: { bits: '0 101', sp: ['n'] },
    },
  ),
  format('mte', '1 . 0 1000110 offset:6 00 imm2:4 n:5 d:5', tagged('<X:d>, <X:n>, #<imm>, #<imm2>', ['d', 'n']), {
    addg: '0',
    subg: '1',
  }),
  format('mte', '11011001 01 1 offset:s9 00 n:5 d:5', tagged(`<X:d>, ${ADDRESSES[10]}`, ['n']), { ldg: '' }),
  ...Object.entries(ADDRESSES).flatMap(([bits, address]) => [
    format('mte', '11011001 .. 1 offset:s9 .. n:5 d:5', tagged(`<X:d>, ${address}`, ['d', 'n']), {
      stg: `00 ${bits}`,
      stzg: `01 ${bits}`,
      st2g: `10 ${bits}`,
      stz2g: `11 ${bits}`,
    }),
    format('mte', '0110100 .. 0 offset:s7 d2:5 n:5 d:5', tagged(`<X:d>, <X:d2>, ${address}`, ['n']), { stgp: bits }),
  ]),
  format(
    'sme',
    '1101010100 0 00 011 0100 0 part:2 . 011 11111',
    { syntax: '<Part:part>', when: (f) => f.part > 0, spellers: { Part: (_, part) => ['', 'sm', 'za', ''][part] } },
    { smstop: '0', smstart: '1' },
  ),
  format(
    'sme',
    '00000100 0 . 1 n:5 01011 imm:s6 d:5',
    { syntax: '<X:d>, <X:n>, #<imm>', sp: ['d', 'n'] },
    { addsvl: '0', addspl: '1' },
  ),
  format('sme', '00000100 101 11111 01011 imm:s6 d:5', { syntax: '<X:d>, #<imm>' }, { rdsvl: '' }),
  format('sme', '11000000 00001000 00000000 11111111', { syntax: '{za}' }, { zero: '' }),
];

/** Masks and values of SME's other words. */
const SME_SPACES: readonly (readonly [number, number])[] = [
  [0x9e000000, 0x80000000], // SME's own encoding space
  [0xffdfffe0, 0xd51b4240], // SVCR
  [0xffdfffe0, 0xd51bd0a0], // TPIDR2_EL0
];

export interface Absent {
  readonly feature: string;
  readonly text?: string;
}

/** What is known of a word that belongs to a feature which svejit lacks. */
export function absentInstruction(word: number): Absent | undefined {
  for (const encoding of formats().flatMap(({ encodings }) => encodings)) {
    const instruction = decodeAs(encoding, word);
    if (instruction) return { feature: encoding.family, text: instructionText(instruction).trim() };
  }
  return SME_SPACES.some(([mask, value]) => (word & mask) >>> 0 === value) ? { feature: 'sme' } : undefined;
}

export const lackOf = (feature: string): string =>
  `${/^sme/.test(feature) ? 'it is an SME instruction: ' : ''}it needs the feature ${feature}, which svejit lacks`;
