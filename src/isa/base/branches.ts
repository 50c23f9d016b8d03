import { type Alias, type Fields, format } from '../format.js';
import { inputOnly, registerSize } from './general.js';

export const LINK_REGISTER = 30;

const inWords = { imm: (f: Fields<'offset'>): number => 4 * f.offset };

const COMPARING = { flow: 'conditionalJump', feature: 'cmpbr' } as const;

interface Comparison<Op> {
  readonly op: Op;
  readonly bits: string;
  readonly mnemonic: string;
  readonly aliases: readonly Alias[];
}

/** The rows that compare two registers. The assembler takes the opposite orders too, and swaps the registers. */
function ofRegisters(stem: string) {
  const row = <const Op extends string>(op: Op, bits: string, swapped?: string): Comparison<Op> => ({
    op,
    bits,
    mnemonic: stem + op,
    aliases: swapped ? [inputOnly(`${stem}${swapped} <R:m>, <R:n>, #<Label:imm>`)] : [],
  });
  return {
    gt: row('gt', '000', 'lt'),
    ge: row('ge', '001', 'le'),
    hi: row('hi', '010', 'lo'),
    hs: row('hs', '011', 'ls'),
    eq: row('eq', '110'),
    ne: row('ne', '111'),
  };
}

/** A strict comparison with an immediate is also one that allows equality, with the next immediate. */
const strictly = <const Op extends string>(op: Op, bits: string, orEqual: string, next: string): Comparison<Op> => ({
  op,
  bits,
  mnemonic: `cb${op}`,
  aliases: [inputOnly(`cb${orEqual} <R:n>, #<${next}:imm2>, #<Label:imm>`)],
});

const twoRegisters = <Size>(esize: Size) => ({
  ...COMPARING,
  syntax: '<R:n>, <R:m>, #<Label:imm>',
  operands: { ...inWords, esize, mode: 1 },
});

export const BRANCH_FORMATS = [
  format(
    'branch',
    '. 00101 offset:s26',
    { syntax: '#<Label:imm>', operands: inWords },
    { b: { bits: '0', flow: 'jump' }, bl: { bits: '1', flow: 'call' } },
  ),
  format(
    'branchOnFlags',
    '01010100 offset:s19 . cond:4',
    {
      flow: 'conditionalJump',
      suffix: '.<Cond:cond>',
      syntax: '#<Label:imm>',
      operands: inWords,
    },
    { b: { bits: '0', aliases: [inputOnly('b<Cond:cond> #<Label:imm>')] }, bc: { bits: '1', feature: 'hbc' } },
  ),
  format(
    'branchOnZero',
    'sf:1 011010 . offset:s19 n:5',
    { flow: 'conditionalJump', syntax: '<R:n>, #<Label:imm>', operands: { ...inWords, esize: registerSize } },
    { cbz: '0', cbnz: '1' },
  ),
  format(
    'branchOnBit',
    'sf:1 011011 . low:5 offset:s14 n:5',
    {
      flow: 'conditionalJump',
      syntax: '<R:n>, #<index>, #<Label:imm>',
      operands: { ...inWords, esize: registerSize, index: (f) => 32 * f.sf + f.low },
    },
    {
      tbz: { bits: '0', aliases: [inputOnly('tbz <X:n>, #<index>, #<Label:imm>')] },
      tbnz: { bits: '1', aliases: [inputOnly('tbnz <X:n>, #<index>, #<Label:imm>')] },
    },
  ),
  // With a `mode` the second operand is a register.
  format('branchOnComparison', 'sf:1 1110100 ... m:5 00 offset:s9 n:5', twoRegisters(registerSize), ofRegisters('cb')),
  format('branchOnComparison', '0 1110100 ... m:5 10 offset:s9 n:5', twoRegisters(8), ofRegisters('cbb')),
  format('branchOnComparison', '0 1110100 ... m:5 11 offset:s9 n:5', twoRegisters(16), ofRegisters('cbh')),
  format(
    'branchOnComparison',
    'sf:1 1110101 ... imm2:6 0 offset:s9 n:5',
    {
      ...COMPARING,
      syntax: '<R:n>, #<imm2>, #<Label:imm>',
      operands: { ...inWords, esize: registerSize },
      spellers: { Above: (_, value) => value + 1, Below: (_, value) => value - 1 },
    },
    {
      cbgt: strictly('gt', '000', 'ge', 'Above'),
      cblt: strictly('lt', '001', 'le', 'Below'),
      cbhi: strictly('hi', '010', 'hs', 'Above'),
      cblo: strictly('lo', '011', 'ls', 'Below'),
      cbeq: { bits: '110', op: 'eq' },
      cbne: { bits: '111', op: 'ne' },
    },
  ),
  format(
    'branchToRegister',
    '1101011 00 .. 11111 000000 n:5 00000',
    { syntax: '<X:n>' },
    {
      br: { bits: '00', flow: 'indirectJump' },
      blr: { bits: '01', flow: 'indirectCall' },
      ret: { bits: '10', flow: 'return', aliases: [{ syntax: 'ret', when: ({ n }) => n === LINK_REGISTER }] },
    },
  ),
] as const;
