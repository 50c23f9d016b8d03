import { type Instruction, SCALABLE, UNPREDICATED } from '../instruction.js';
import type { MEMORY_FORMATS } from '../memory/index.js';
import { VECTOR_BASE } from '../memory/shared.js';
import { SEQUENCE } from '../permute/constants.js';
import type { PERMUTE_FORMATS } from '../permute/index.js';
import { BANKS } from '../permute/moves.js';
import { COMPARED } from '../predicate/compare.js';
import { COUNTED } from '../predicate/counts.js';
import type { PREDICATE_FORMATS } from '../predicate/index.js';
import { type Families, type Family, type Rate, when } from './family.js';

const opaque = (registers: Family['registers']): Family => ({ registers, role: 'opaque' });

const element = ({ msize }: Instruction): Rate => [0, msize / 8];
const structure = ({ count, msize }: Instruction): Rate => [(count * msize) / 8, 0];
const predicate = (_: Instruction, vl: number): Rate => [vl / 64, 0];

function list({ count, msize, esize, width, g }: Instruction, vl: number): Rate {
  const bytes = (count * msize) / 8;
  return g === UNPREDICATED ? [(bytes * (width === SCALABLE ? vl : width)) / esize, 0] : [0, bytes];
}

const counted: Family['governs'] = ({ count, esize }, vl) => [(count * vl) / esize, esize];
const addressOf = ({ mode }: Instruction): string => (mode === VECTOR_BASE ? 'zn xm' : 'xn zm');
const postIndexed = (reads: string, writes: string): Family =>
  opaque(({ writeback }) => `xn xm ${reads} > ${writes} ${when(writeback, 'xn')}`);
/** A whole register that goes to memory or comes from there is most likely a spill. */
const unlessSpill =
  (role: 'load' | 'store'): Family['role'] =>
  ({ g }) =>
    g === UNPREDICATED ? 'opaque' : role;

export const MEMORY_FAMILIES: Families<typeof MEMORY_FORMATS> = {
  contiguousLoad: { registers: 'xn xm > zd*', role: unlessSpill('load'), loads: list },
  contiguousStore: { registers: 'xn xm zd* >', role: unlessSpill('store'), stores: list },
  countedLoad: { registers: 'xn xm > zd*', role: 'load', loads: element, governs: counted },
  countedStore: { registers: 'xn xm zd* >', role: 'store', stores: element, governs: counted },
  predicateLoad: { ...opaque('xn > pd'), loads: predicate },
  predicateStore: { ...opaque('xn pd >'), stores: predicate },
  broadcastLoad: { registers: 'xn > zd', role: 'fill', loads: structure },
  segmentLoad: {
    registers: 'xn xm > zd',
    role: 'fill',
    loads: element,
    governs: ({ ssize, esize }) => [ssize / esize, esize],
  },
  gather: { registers: (instruction) => `${addressOf(instruction)} > zd`, role: 'load', loads: element },
  scatter: { registers: (instruction) => `${addressOf(instruction)} zd >`, role: 'store', stores: element },
  vectorPrefetch: { ...opaque('>'), governs: false },
  structureLoad: { ...postIndexed('', 'zd*'), loads: list },
  structureStore: { ...postIndexed('zd*', ''), stores: list },
  laneLoad: { ...postIndexed('zd*', 'zd*'), loads: structure },
  laneStore: { ...postIndexed('zd*', ''), stores: structure },
  replicateLoad: { ...postIndexed('', 'zd*'), loads: structure },
};

const onPredicates = (registers: Family['registers']): Family => ({ ...opaque(registers), governs: false });
const countSource = ({ mode }: Instruction): string => when(mode !== COUNTED.PATTERN, 'pm');
const LOGIC_SOURCES: Readonly<Record<string, string | undefined>> = { pfalse: '', mov: 'pn' };

export const PREDICATE_FAMILIES: Families<typeof PREDICATE_FORMATS> = {
  predicateLogic: onPredicates(({ op }) => `${LOGIC_SOURCES[op] ?? 'pn pm'} > pd`),
  predicateTest: onPredicates('pn >'),
  predicateBreak: onPredicates('pd? pn > pd'),
  propagatedBreak: onPredicates('pn pm > pd'),
  nextPartition: onPredicates('pd pn > pd'),
  firstActive: onPredicates('pd > pd'),
  nextActive: onPredicates('pd > pd'),
  while: opaque('xn xm > pd*'),
  whileCounter: opaque('xn xm > pd'),
  whileNoConflict: opaque('xn xm > pd'),
  terminateLoop: opaque('xn xm >'),
  predicateFromPattern: opaque('> pd'),
  fullCounter: opaque('> pd'),
  addCount: onPredicates((instruction) => `xn ${countSource(instruction)} > xd`),
  addCountToLanes: { registers: (instruction) => `zn ${countSource(instruction)} > zd`, role: 'lanewise' },
  compareToPredicate: { registers: ({ mode }) => `zn ${when(mode !== COMPARED.IMMEDIATE, 'zm')} > pd`, role: 'reduce' },
  matchInSegment: opaque('zn zm > pd'),
  interleavePredicates: opaque('pn pm > pd'),
  reversePredicate: opaque('pn > pd'),
  unpackPredicate: opaque('pn > pd'),
  predicateFromCounter: opaque('pn > pd*'),
  selectPredicate: opaque('pn pm xa > pd'),
  predicateFromVector: opaque('zn > pd'),
  predicateToVector: opaque(({ index }) => `pn ${when(index, 'zd')} > zd`),
};

/** Under a predicate it selects, between a value that all lanes share and what they had. */
const filling = (source: string): Family => ({ registers: `zd? ${source} > zd`, role: 'fill', governs: false });
const insertion = opaque(({ mode }) => `zd ${mode === BANKS.GENERAL ? 'xn' : 'zn'} > zd`);
const lookUp = opaque(({ op }) => `zn* zm ${when(op === 'tbx', 'zd')} > zd`);
const INTERLEAVING: Family = { registers: 'zn zm > zd', role: 'regroup' };

export const PERMUTE_FAMILIES: Families<typeof PERMUTE_FORMATS> = {
  broadcastConstant: { ...filling(''), lanes: ({ op }) => (op.startsWith('f') ? 'float' : 'integer') },
  broadcastGeneral: filling('xn'),
  broadcastElement: filling('zn'),
  broadcastInSegments: { registers: 'zn > zd', role: 'lanewise' },
  sequence: {
    registers: ({ mode }) =>
      `${when(mode & SEQUENCE.START_IN_REGISTER, 'xn')} ${when(mode & SEQUENCE.STEP_IN_REGISTER, 'xm')} > zd`,
    role: 'fill',
  },
  copy: { registers: 'zd? zn > zd', role: 'lanewise', lanes: ({ op }) => (op === 'fmov' ? 'float' : 'integer') },
  selectLanes: { registers: 'zn zm > zd', role: 'lanewise', governs: false },
  insertElement: insertion,
  shiftElementIn: insertion,
  extractElement: opaque('zn > xd'),
  interleave: INTERLEAVING,
  interleaveInSegments: INTERLEAVING,
  unpack: { registers: 'zn* > zd', role: 'regroup' },
  slide: opaque('zn zm > zd'),
  slideInSegments: opaque('zn zm > zd'),
  reverseElements: opaque('zn > zd'),
  swapDoublewords: { registers: 'zd? zn > zd', role: 'lanewise' },
  tableLookup: lookUp,
  tableLookupInSegments: lookUp,
  packedLookup: lookUp,
  splice: opaque('zn zm > zd'),
  compact: opaque('zn > zd'),
  lastElement: opaque(({ op, mode }) => {
    const result = mode === BANKS.GENERAL ? 'xd' : 'zd';
    return `zn ${when(op === 'clast', result)} > ${result}`;
  }),
  histogram: opaque('zn zm > zd'),
  histogramInSegments: opaque('zn zm > zd'),
};
