import type { FP8_FORMATS } from '../fp8/index.js';
import { SCALABLE } from '../instruction.js';
import { type Families, type Family, when } from './family.js';

const widen = (role: Family['role']): Family => ({
  registers: 'zn > zd*',
  role,
  lanes: ({ op }) => [op === 'bfloat' ? 'bfloat' : 'float', 'bits'],
});

const narrow = (role: Family['role']): Family => ({
  registers: ({ width, part }) => `${width === SCALABLE ? 'zn*' : 'zn zm'} ${when(part, 'zd')} > zd`,
  role,
  lanes: ({ op }) => ['bits', op === 'bfloat' ? 'bfloat' : 'float'],
});

/** Only FPMR says what number a byte is, so its lanes count as bits. */
export const FP8_FAMILIES: Families<typeof FP8_FORMATS> = {
  fp8Widen: widen('lanewise'),
  fp8WidenAcross: widen('regroup'),
  fp8Narrow: narrow('lanewise'),
  fp8NarrowAcross: narrow('regroup'),
  fp8Products: {
    registers: 'zd zn* zm > zd',
    role: 'lanewise',
    lanes: ['float', 'bits'],
    flops: ({ op, esize }) => (op === 'dot' ? esize / 4 : op === 'matrix' ? esize / 2 : op === 'vertical' ? 4 : 2),
  },
};
