// Sums and products that go to a group of ZA's vectors. They are all SVE's families.
import type { Feature } from '../../core/features.js';
import { BRAIN_FLOAT } from '../float/shapes.js';
import type { Format } from '../format.js';
import { A, D, N } from '../lists.js';
import { signed, signedUnsigned, unsigned, unsignedSigned } from '../widening/shapes.js';
import { type GroupOperation, groupFormats } from './groups.js';

type Rows = GroupOperation['rows'];

const NEGATED = { negate: 1 } as const;

const integers = (family: string, esize: number, ssize: number, rows: Rows, more = {}): GroupOperation => ({
  family,
  feature: esize === 64 ? 'sme-i16i64' : 'sme2',
  operands: { esize, ssize, ...more },
  rows,
});

const sums = (esize: number, za: number): GroupOperation =>
  integers('lanewise', esize, esize, { add: { bits: '0' }, sub: { bits: '1' } }, { za });

/** A mnemonic's first letters, the size of its elements, and its feature. */
type Precision = readonly [stem: 'f' | 'bf', esize: number, feature: Feature];
const HALF: Precision = ['f', 16, 'sme-f16f16'];
const BRAIN: Precision = ['bf', 16, 'sme-b16b16'];
const SINGLE: Precision = ['f', 32, 'sme2'];
const DOUBLE: Precision = ['f', 64, 'sme-f64f64'];

function floats(family: string, [stem, esize, feature]: Precision, za: number, rows: Rows): GroupOperation {
  const operands = { esize, ssize: esize, za, variant: stem === 'bf' ? BRAIN_FLOAT : 0 };
  return { family, feature, operands, rows };
}

const floatSums = (precision: Precision): GroupOperation =>
  floats('floatLanewise', precision, D | N, {
    [`${precision[0]}add`]: { bits: '0', op: 'fadd' },
    [`${precision[0]}sub`]: { bits: '1', op: 'fsub' },
  });

const fused = (precision: Precision): GroupOperation =>
  floats('floatMultiplyAdd', precision, D | A, {
    [`${precision[0]}mla`]: { bits: '0', op: 'fmla' },
    [`${precision[0]}mls`]: { bits: '1', op: 'fmla', operands: NEGATED },
  });

const long = (esize: number, ssize: number, rows: Rows): GroupOperation =>
  integers('long', esize, ssize, rows, { rows: esize / ssize });

const longRows = (suffix: string): Rows => ({
  [`smla${suffix}`]: signed('mla', '00'),
  [`smls${suffix}`]: signed('mls', '01'),
  [`umla${suffix}`]: unsigned('mla', '10'),
  [`umls${suffix}`]: unsigned('mls', '11'),
});

const MLAL = long(32, 16, longRows('l'));
const MLALL = long(32, 8, longRows('ll'));
const WIDE_MLALL = long(64, 16, longRows('ll'));
const USMLALL = long(32, 8, { usmlall: unsignedSigned('mla', '0') });
const MIXED_MLALL = long(32, 8, { ...USMLALL.rows, sumlall: signedUnsigned('mla', '1') });

const FMLAL: GroupOperation = {
  family: 'floatLong',
  operands: { esize: 32, ssize: 16, rows: 2 },
  rows: {
    fmlal: { bits: '00', op: 'half' },
    fmlsl: { bits: '01', op: 'half', operands: NEGATED },
    bfmlal: { bits: '10', op: 'bfloat' },
    bfmlsl: { bits: '11', op: 'bfloat', operands: NEGATED },
  },
};

const dots = (esize: number, ssize: number, name = 'dot'): GroupOperation =>
  integers('integerDot', esize, ssize, { [`s${name}`]: signed('dot', '0'), [`u${name}`]: unsigned('dot', '1') });

const USDOT = integers('integerDot', 32, 8, { usdot: unsignedSigned('dot', '0') });

const mixedDots = (name = 'dot'): GroupOperation =>
  integers('integerDot', 32, 8, {
    [`us${name}`]: unsignedSigned('dot', '0'),
    [`su${name}`]: signedUnsigned('dot', '1'),
  });

const floatDots = (name = 'dot'): GroupOperation => ({
  family: 'floatDot',
  operands: { esize: 32, ssize: 16 },
  rows: { [`f${name}`]: { bits: '0', op: 'half' }, [`bf${name}`]: { bits: '1', op: 'bfloat' } },
});

/** Without an index, an operation is told by bit 22, bits 12 to 10, and the low five. */
const bySingle = (operation: GroupOperation, size: number, middle: string, low: string, lengths?: number[]): Format[] =>
  groupFormats(operation, 'single', `0 ${size} 1 Q m:4 0 select:2 ${middle} n:5 ${low}`, lengths);
const byList = (operation: GroupOperation, size: number, middle: string, low: string): Format[] =>
  groupFormats(operation, 'list', `1 ${size} 1 M Q 0 select:2 ${middle} N 0 ${low}`);
const byEither = (...row: Parameters<typeof byList>): Format[] => [...bySingle(...row), ...byList(...row)];

const accumulating = (operation: GroupOperation, size: number, isHalf: number, kind: number): Format[] =>
  groupFormats(operation, 'alone', `1 ${size} 100 ${isHalf} 0 Q 0 select:2 111 M 0 ${kind} . slice:3`);

/** With one, it is told by bits 23 to 20 and the low thirteen. */
const indexed = (operation: GroupOperation, high: string, low: string): Format[] =>
  groupFormats(operation, 'indexed', `${high} m:4 Q select:2 ${low}`);
const oneIndexed = (operation: GroupOperation, high: string, low: string): Format[] =>
  groupFormats(operation, 'indexed', `${high} m:4 index:1 select:2 ${low}`, [1]);
const vertical = (operation: GroupOperation, high: string, low: string): Format[] =>
  groupFormats(operation, 'vertical', `${high} m:4 Q select:2 ${low}`, [
    operation.operands.esize / operation.operands.ssize,
  ]);

// biome-ignore format: a table
export const GROUP_ARITHMETIC_FORMATS: readonly Format[] = [
  byEither(sums(32, D),         0, '110', '1 . slice:3'),
  byEither(sums(64, D),         1, '110', '1 . slice:3'),
  accumulating(sums(32, D | N),   0, 0, 1),
  accumulating(sums(64, D | N),   1, 0, 1),
  accumulating(floatSums(SINGLE), 0, 0, 0),
  accumulating(floatSums(DOUBLE), 1, 0, 0),
  accumulating(floatSums(HALF),   0, 1, 0),
  accumulating(floatSums(BRAIN),  1, 1, 0),

  byEither(fused(SINGLE),       0, '110', '0 . slice:3'),
  byEither(fused(DOUBLE),       1, '110', '0 . slice:3'),
  bySingle(fused(HALF),         0, '111', '0 . slice:3'),
  bySingle(fused(BRAIN),        1, '111', '0 . slice:3'),
  byList(fused(HALF),           0, '100', '. 1 slice:3'),
  byList(fused(BRAIN),          1, '100', '. 1 slice:3'),
  indexed(fused(SINGLE),        '0101', '0 index:2 N 0 . 0 slice:3'),
  indexed(fused(DOUBLE),        '1101', '00 index:1 N 0 . 0 slice:3'),
  indexed(fused(HALF),          '0001', '1 index:2 N 0 . index:1 slice:3'),
  indexed(fused(BRAIN),         '0001', '1 index:2 N 1 . index:1 slice:3'),

  byEither(floatDots(),         0, '100', '. 0 slice:3'),
  byEither(dots(32, 8),         0, '101', '. 0 slice:3'),
  byEither(dots(64, 16),        1, '101', '. 0 slice:3'),
  byEither(dots(32, 16),        1, '101', '. 1 slice:3'),
  bySingle(mixedDots(),         0, '101', '. 1 slice:3'),
  byList(USDOT,                 0, '101', '. 1 slice:3'),
  indexed(floatDots(),          '0101', '1 index:2 N 0 . 1 slice:3'),
  indexed(dots(32, 8),          '0101', '1 index:2 N 1 . 0 slice:3'),
  indexed(dots(64, 16),         '1101', '00 index:1 N 0 . 1 slice:3'),
  indexed(dots(32, 16),         '0101', '1 index:2 N 0 . 0 slice:3'),
  indexed(mixedDots(),          '0101', '1 index:2 N 1 . 1 slice:3'),
  vertical(floatDots('vdot'),   '0101', '0 index:2 N 0 . 1 slice:3'),
  vertical(dots(32, 8, 'vdot'), '0101', '0 index:2 N 1 . 0 slice:3'),
  vertical(dots(64, 16, 'vdot'), '1101', '01 index:1 N 0 . 1 slice:3'),
  vertical(dots(32, 16, 'vdot'), '0101', '0 index:2 N 1 . 0 slice:3'),
  vertical(mixedDots('vdot'),   '0101', '0 index:2 N 1 . 1 slice:3'),

  ...[FMLAL, MLAL].flatMap((operation, size) => [
    bySingle(operation,         size, '011', '.. slice:3', [1]),
    byEither(operation,         size, '010', '.. 0 slice:2'),
    oneIndexed(operation,       `1${size}00`, '1 index:2 n:5 .. slice:3'),
    indexed(operation,          `1${size}01`, '1 index:2 N 0 .. index:1 slice:2'),
  ]),

  bySingle(MLALL,               0, '001', '.. 0 slice:2', [1]),
  bySingle(WIDE_MLALL,          1, '001', '.. 0 slice:2', [1]),
  bySingle(USMLALL,             0, '001', '. 01 slice:2', [1]),
  byEither(MLALL,               0, '000', '.. 00 slice:1'),
  byEither(WIDE_MLALL,          1, '000', '.. 00 slice:1'),
  bySingle(MIXED_MLALL,         0, '000', '. 010 slice:1'),
  byList(USMLALL,               0, '000', '. 010 slice:1'),
  oneIndexed(MLALL,             '0000', 'index:3 n:5 .. 0 slice:2'),
  oneIndexed(WIDE_MLALL,        '1000', '0 index:2 n:5 .. 0 slice:2'),
  oneIndexed(MIXED_MLALL,       '0000', 'index:3 n:5 . 01 slice:2'),
  indexed(MLALL,                '0001', '0 index:2 N 0 .. index:2 slice:1'),
  indexed(WIDE_MLALL,           '1001', '00 index:1 N 0 .. index:2 slice:1'),
  indexed(MIXED_MLALL,          '0001', '0 index:2 N 1 . 0 index:2 slice:1'),
].flat();
