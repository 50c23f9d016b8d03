// Instructions that svejit does not run, but that programs often meet. They are known only so that errors can name them.
import { SET_DETAILS } from './base/memory-operations.js';
import { decodeAs } from './decode.js';
import { instructionText } from './disassemble.js';
import { type Details, type Encoding, type Format, format } from './format.js';

/** In granules of 16 bytes. */
const tagged = (syntax: string, sp: Details['sp']): Details<'offset'> => ({
  syntax,
  sp,
  operands: { imm: (f) => 16 * f.offset },
});

/** Each address by the two bits that select it. */
const ADDRESSES = { '01': '[<X:n>], #<imm>', 10: '[<X:n>(, #<imm>)]', 11: '[<X:n>, #<imm>]!' };

/** The reads and writes of a system register, by its bits from op1 to op2. */
const register = (feature: string, name: string, bits: string): Format =>
  format(
    feature,
    `1101010100 . 11 ${bits} d:5`,
    { syntax: `<X:d>, ${name}` },
    {
      mrs: '1',
      msr: { bits: '0', syntax: `${name}, <X:d>` },
    },
  );

/** The operations of DC on tags, by CRm and op2. */
// biome-ignore format: a list
const TAG_OPERATIONS = {
  gva: '0100 011', gzva: '0100 100', cgvac: '1010 011', cgdvac: '1010 101', cgvap: '1100 011', cgdvap: '1100 101',
  cgvadp: '1101 011', cgdvadp: '1101 101', cigvac: '1110 011', cigdvac: '1110 101',
};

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
  format('mte', '00 011 1 01 11 0 m:5 part:2 imm2:2 01 n:5 d:5', SET_DETAILS, { setg: '' }),
  ...Object.entries(TAG_OPERATIONS).map(([name, bits]) =>
    format('mte', `1101010100 0 01 011 0111 ${bits} n:5`, { syntax: `${name}, <X:n>` }, { dc: '' }),
  ),
  format('mte', '1101010100 0 00 011 0100 imm:4 100 11111', { syntax: 'TCO, #<imm>' }, { msr: '' }),
  register('mte', 'TCO', '011 0100 0010 111'),
  register('gcs', 'GCSPR_EL0', '011 0010 0101 001'),
  format('gcs', '1101010100 0 01 011 0111 0111 0 . 0 n:5', { syntax: '<X:n>' }, { gcspushm: '0', gcsss1: '1' }),
];

let encodings: readonly Encoding[] | undefined;

export interface Absent {
  readonly feature: string;
  readonly text?: string;
}

/** What is known of a word that belongs to a feature which svejit lacks. */
export function absentInstruction(word: number): Absent | undefined {
  encodings ??= formats().flatMap((each) => each.encodings);
  for (const encoding of encodings) {
    const instruction = decodeAs(encoding, word);
    if (instruction) return { feature: encoding.family, text: instructionText(instruction).trim() };
  }
  return undefined;
}

export const lackOf = (feature: string): string => `it needs the feature ${feature}, which svejit lacks`;
