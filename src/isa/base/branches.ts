import { type Fields, format } from '../format.js';
import { inputOnly, registerSize } from './general.js';

export const LINK_REGISTER = 30;

const inWords = { imm: (f: Fields<'offset'>): number => 4 * f.offset };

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
