// FEAT_MOPS: memcpy, memmove and memset, each as a run of three instructions.
// `d` holds the destination, `m` the source or the byte to set, and `n` the count.
import { ZR } from '../../core/layout.js';
import { type Details, type Fields, format } from '../format.js';

/** The values of `part`: which of the three an instruction is. */
export const STAGE = { PROLOGUE: 0, MAIN: 1, EPILOGUE: 2 } as const;

type Registers = Fields<'d' | 'm' | 'n'>;

const areApart = ({ d, m, n }: Registers): boolean => d !== m && d !== n && m !== n && d !== ZR;

// `imm2` says which accesses are unprivileged or non-temporal. Neither matters at EL0.
const SPELLERS: Details['spellers'] = {
  Stage: (_, stage) => 'pme'[stage],
  CopyOptions: (_, options) => ['', 'wt', 'rt', 't'][options & 3] + ['', 'wn', 'rn', 'n'][options >> 2],
  SetOptions: (_, options) => ['', 't', 'n', 'tn'][options],
};

export const SET_DETAILS: Details<'d' | 'm' | 'n' | 'part'> = {
  feature: 'mops',
  suffix: '<Stage:part><SetOptions:imm2>',
  syntax: '[<X:d>]!, <X:n>!, <X:m>',
  spellers: SPELLERS,
  when: (f) => f.part <= STAGE.EPILOGUE && areApart(f),
};

export const MEMORY_OPERATION_FORMATS = [
  format(
    'memoryOperation',
    '00 011 . 01 part:2 0 m:5 imm2:4 01 n:5 d:5',
    {
      feature: 'mops',
      suffix: '<Stage:part><CopyOptions:imm2>',
      syntax: '[<X:d>]!, [<X:m>]!, <X:n>!',
      spellers: SPELLERS,
      when: (f) => f.part <= STAGE.EPILOGUE && areApart(f) && f.m !== ZR,
    },
    { cpyf: '0', cpy: '1' },
  ),
  format('memoryOperation', '00 011 0 01 11 0 m:5 part:2 imm2:2 01 n:5 d:5', SET_DETAILS, { set: '' }),
] as const;
