import { ZT0_BYTES } from '../../core/layout.js';
import { BRAIN_FLOAT } from '../float/shapes.js';
import { type Instruction, UNPREDICATED } from '../instruction.js';
import type { OWN_SME_FORMATS } from '../sme/index.js';
import { WHOLE_TABLE } from '../sme/state.js';
import { converting } from './arithmetic.js';
import { type Families, type LaneKind, type Rate, when } from './family.js';

function sourceKind({ op, variant }: Instruction): LaneKind {
  if (op === 'float' || op === 'half' || op === 'bfloat') return variant === BRAIN_FLOAT ? 'bfloat' : 'float';
  return op === 'bits' || op === 'fp8' ? 'bits' : 'integer';
}

/** An outer product makes a product for each element of its tile, or two or four if it widens. */
export function tileProductsOf(instruction: Instruction, vl: number): number {
  return instruction.family === 'outerProduct' ? (vl / instruction.esize) * (vl / instruction.ssize) : 0;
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
    flops: ({ op }) => (['float', 'half', 'bfloat', 'fp8'].includes(op) ? 2 : 0),
    governs: (instruction, vl) => [tileProductsOf(instruction, vl), instruction.ssize],
  },
  moveAndClear: { registers: 'zn > zd', role: 'opaque' },
  writeTable: {
    registers: ({ op }) => `${when(op === 'general', 'xn')} ${when(op === 'vector', 'zn')} >`,
    role: 'opaque',
  },
  readTable: { registers: '> xd', role: 'opaque' },
  lookUpPacked: {
    registers: ({ n, count, esize, ssize }) => `zn ${when(count * ssize > esize, `z${n + 1}`)} > zd*`,
    role: 'opaque',
    lanes: 'bits',
  },
  narrowList: { registers: 'zn* > zd', role: 'opaque' },
  convertList: { ...converting('zn* > zd'), role: 'opaque' },
  interleaveFour: { registers: 'zn* > zd', role: 'opaque' },
  selectCounted: { registers: 'zn zm > zd', role: 'opaque', governs: false },
};
