// FEAT_CSSC: single instructions for what used to take a short sequence on general registers.
import { type Details, format } from '../format.js';
import { registerSize } from './general.js';
import { SECOND } from './modes.js';

const SIZED = { feature: 'cssc', operands: { esize: registerSize } } as const;

const WITH_CONSTANT: Details<'sf' | 'imm'> = {
  feature: 'cssc',
  syntax: '<R:d>, <R:n>, #<imm>',
  operands: {
    esize: registerSize,
    mode: SECOND.CONSTANT,
    constant: (f) => BigInt.asUintN(registerSize(f), BigInt(f.imm)),
  },
};

export const SHORT_SEQUENCE_FORMATS = [
  format(
    'generalMeasure',
    'sf:1 10 11010110 00000 00 .... n:5 d:5',
    { ...SIZED, syntax: '<R:d>, <R:n>' },
    { ctz: '0110', cnt: '0111', abs: '1000' },
  ),
  format(
    'generalExtreme',
    'sf:1 00 11010110 m:5 0110 .. n:5 d:5',
    { ...SIZED, syntax: '<R:d>, <R:n>, <R:m>', operands: { esize: registerSize, mode: SECOND.SHIFTED } },
    { smax: '00', umax: '01', smin: '10', umin: '11' },
  ),
  format('generalExtreme', 'sf:1 00 1000111 00 . 0 imm:s8 n:5 d:5', WITH_CONSTANT, { smax: '0', smin: '1' }),
  format('generalExtreme', 'sf:1 00 1000111 00 . 1 imm:8 n:5 d:5', WITH_CONSTANT, { umax: '0', umin: '1' }),
] as const;
