import { ZT0_BYTES } from '../../core/layout.js';
import { BRAIN_FLOAT } from '../float/shapes.js';
import { type Instruction, UNPREDICATED } from '../instruction.js';
import type { OWN_SME_FORMATS } from '../sme/index.js';
import { WHOLE_TABLE } from '../sme/state.js';
import { type Families, type LaneKind, type Rate, when } from './family.js';

function sourceKind({ op, variant }: Instruction): LaneKind {
  if (op === 'float' || op === 'half' || op === 'bfloat') return variant === BRAIN_FLOAT ? 'bfloat' : 'float';
  return op === 'bits' ? 'bits' : 'integer';
}

const arrayBytes = ({ mode }: Instruction, vl: number): Rate => [mode === WHOLE_TABLE ? ZT0_BYTES : vl / 8, 0];

/** ZA is not among the registers that they name. */
export const SME_FAMILIES: Families<typeof OWN_SME_FORMATS> = {
  switchState: { registers: '>', role: 'opaque' },
  addStreamingLength: { registers: 'xn > xd', role: 'opaque' },
  zeroTiles: { registers: '>', role: 'opaque' },
  transferArrayVector: {
    registers: ({ mode }) => `xn ${when(mode !== WHOLE_TABLE, 'xs')} >`,
    role: 'opaque',
    loads: (instruction, vl) => instruction.op === 'load' && arrayBytes(instruction, vl),
    stores: (instruction, vl) => instruction.op === 'store' && arrayBytes(instruction, vl),
  },
  outerProduct: {
    registers: ({ a, n, m, part, part2 }) =>
      `zn zm ${when(a !== UNPREDICATED, 'pa')} ${when(part, `z${n + 1}`)} ${when(part2, `z${m + 1}`)} >`,
    role: 'opaque',
    lanes: sourceKind,
    governs: false,
  },
};
