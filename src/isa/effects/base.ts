import type { BASE_FORMATS } from '../base/index.js';
import { ADDRESSING, BANK } from '../base/modes.js';
import { SYSTEM, ZERO_BLOCK } from '../base/system-registers.js';
import type { Instruction } from '../instruction.js';
import { type Families, type Family, type Rate, when } from './family.js';

const scalar = (registers: Family['registers']): Family => ({ registers, role: 'opaque' });

const UNARY = scalar('xn > xd');
const BINARY = scalar('xn xm > xd');
const BY_MODE = scalar(({ mode }) => `xn ${when(mode, 'xm')} > xd`);
const NOTHING = scalar('>');

const bytes = ({ count, msize }: Instruction): Rate => [(count * msize) / 8, 0];
const pairOf = ({ count }: Instruction, bank = 'x'): string => `${bank}d ${when(count === 2, `${bank}d2`)}`;
const BY_OP = {
  loads: (instruction: Instruction) => instruction.op === 'load' && bytes(instruction),
  stores: (instruction: Instruction) => instruction.op === 'store' && bytes(instruction),
};

function transferred(instruction: Instruction): string {
  const { op, mode, variant, writeback } = instruction;
  const data = pairOf(instruction, variant === BANK.VECTOR ? 'z' : 'x');
  const address = `${when(mode !== ADDRESSING.LITERAL, 'xn')} ${when(mode === ADDRESSING.INDEXED, 'xm')}`;
  return `${address} ${op === 'load' ? `> ${data}` : `${data} >`} ${when(writeback, 'xn')}`;
}

const TRANSFER: Family = { ...scalar(transferred), ...BY_OP };
const atomic = (registers: Family['registers']): Family => ({ ...scalar(registers), loads: bytes, stores: bytes });

export const BASE_FAMILIES: Families<typeof BASE_FORMATS> = {
  addSubtract: BY_MODE,
  addWithCarry: BINARY,
  conditionalCompare: scalar(({ mode }) => `xn ${when(mode, 'xm')} >`),
  conditionalSelect: BINARY,
  generalMultiplyAdd: scalar('xn xm xa > xd'),
  generalBinary: BINARY,
  generalUnary: UNARY,
  generalMeasure: UNARY,
  generalExtreme: BY_MODE,
  generalLogic: BY_MODE,
  pcRelative: scalar('> xd'),
  moveWide: scalar(({ op }) => `${when(op === 'movk', 'xd')} > xd`),
  bitfieldMove: scalar(({ op }) => `xn ${when(op === 'bfm', 'xd')} > xd`),
  extractRegister: BINARY,
  crc: BINARY,

  branch: scalar(({ op }) => `> ${when(op === 'bl', 'x30')}`),
  branchOnFlags: NOTHING,
  branchOnZero: scalar('xn >'),
  branchOnBit: scalar('xn >'),
  branchOnComparison: scalar(({ mode }) => `xn ${when(mode, 'xm')} >`),
  branchToRegister: scalar(({ op }) => `xn > ${when(op === 'blr', 'x30')}`),

  transfer: TRANSFER,
  orderedTransfer: TRANSFER,
  orderedLane: { ...scalar(({ op }) => `xn zd > ${when(op === 'load', 'zd')}`), ...BY_OP },
  scalarPrefetch: NOTHING,
  loadExclusive: { ...scalar((instruction) => `xn > ${pairOf(instruction)}`), loads: bytes },
  storeExclusive: { ...scalar((instruction) => `xn ${pairOf(instruction)} > xs`), stores: bytes },
  clearExclusive: NOTHING,
  compareAndSwap: atomic((instruction) => `xn xs* ${pairOf(instruction)} > xs*`),
  atomicUpdate: atomic(({ count }) => (count === 2 ? 'xn xd xd2 > xd xd2' : 'xn xs > xd')),
  memoryOperation: scalar(({ op }) => `xd xn xm > xd xn ${when(op !== 'set', 'xm')}`),

  hint: NOTHING,
  exception: NOTHING,
  stripPointer: scalar('xd > xd'),
  genericSignature: BINARY,
  flagManipulation: scalar(({ op }) => `${when(op === 'rmif' || op === 'setf', 'xn')} >`),
  systemOperation: { ...scalar('xd >'), stores: ({ imm }) => imm === SYSTEM.DC_ZVA && [ZERO_BLOCK, 0] },
  readSystemRegister: scalar('> xd'),
  writeSystemRegister: scalar('xd >'),
};
