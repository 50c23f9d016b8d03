import type { Feature } from '../../core/features.js';
import { DOWNWARD, TIES_AWAY, TIES_TO_EVEN, TOWARD_ZERO, UPWARD } from '../../core/float-control.js';
import { type Details, type Fields, format } from '../format.js';
import type { Rule } from '../widening/shapes.js';
import {
  BY_FPCR,
  bounded,
  FRINTS,
  FROM_INTEGER,
  oneSize,
  row,
  sizes,
  spellers,
  TRUNCATIONS,
  toSigned,
  toUnsigned,
} from './conversions.js';

const TYPE_SIZES = [32, 64, 0, 16];
const sizeOfType: Rule<'type'> = (f) => TYPE_SIZES[f.type];
const largerType: Rule<'type' | 'to'> = (f) => Math.max(TYPE_SIZES[f.type], TYPE_SIZES[f.to]);
const generalSize: Rule<'sf'> = (f) => 32 << f.sf;

const TYPED = {
  feature: (f: Fields<'type'>): Feature => (f.type === 3 ? 'fullfp16' : 'base'),
  when: (f: Fields<'type'>): boolean => f.type !== 2,
} as const;
const SCALAR = { ...TYPED, syntax: '<V:d>, <V:n>', operands: { ...oneSize(sizeOfType), width: sizeOfType } } as const;
const TO_GENERAL = {
  ...TYPED,
  syntax: '<R:d>, <Vs:n>',
  operands: { esize: generalSize, rsize: generalSize, ssize: sizeOfType },
} as const;
const FROM_GENERAL = {
  ...TYPED,
  syntax: '<V:d>, <Rs:n>',
  operands: { esize: sizeOfType, rsize: sizeOfType, width: sizeOfType, ssize: generalSize },
} as const;

const fixedPoint = ({ syntax, operands }: Details<'sf' | 'type'>): Details<'sf' | 'type' | 'scale'> => ({
  feature: TYPED.feature,
  syntax: `${syntax}, #<shift>`,
  operands: { ...operands, shift: (f: Fields<'scale'>): number => 64 - f.scale },
  when: (f: Fields<'type' | 'sf' | 'scale'>): boolean => TYPED.when(f) && 64 - f.scale <= generalSize(f),
});

/** Between a float and an integer of another size, which is in a vector register too. */
const inVectors = (result: Rule<'sf' | 'type'>, source: Rule<'sf' | 'type'>): Details<'sf' | 'type'> => ({
  syntax: '<V:d>, <Vs:n>',
  feature: 'fprcvt',
  operands: { esize: result, rsize: result, width: result, ssize: source },
  when: (f) => TYPED.when(f) && sizeOfType(f) !== generalSize(f),
});

export const SCALAR_FORMATS = [
  format(
    'convertLanes',
    '00011110 type:2 1 0001 to:2 10000 n:5 d:5',
    {
      syntax: '<Vr:d>, <Vs:n>',
      spellers,
      operands: { esize: largerType, width: largerType, rsize: (f) => TYPE_SIZES[f.to], ssize: sizeOfType },
      when: (f) => f.type !== 2 && f.to !== 2 && f.type !== f.to,
    },
    { fcvt: row('precision', '') },
  ),
  format(
    'convertLanes',
    '00011110 01 1 000110 10000 n:5 d:5',
    { syntax: 'h<d>, s<n>', feature: 'bf16' },
    { bfcvt: row('toBfloat', '', { ...sizes(16, 32), width: 32 }) },
  ),
  format('convertLanes', '00011110 type:2 1 001 ... 10000 n:5 d:5', SCALAR, FRINTS),
  format('convertLanes', '00011110 0 type:1 1 0100 .. 10000 n:5 d:5', SCALAR, {
    frint32z: bounded(32, TOWARD_ZERO, '00'),
    frint32x: bounded(32, BY_FPCR, '01'),
    frint64z: bounded(64, TOWARD_ZERO, '10'),
    frint64x: bounded(64, BY_FPCR, '11'),
  }),
  format('convertToGeneral', 'sf:1 0011110 type:2 1 ... 0 . 000000 n:5 d:5', TO_GENERAL, {
    fcvtns: toSigned(TIES_TO_EVEN, '000 0'),
    fcvtnu: toUnsigned(TIES_TO_EVEN, '000 1'),
    fcvtas: toSigned(TIES_AWAY, '001 0'),
    fcvtau: toUnsigned(TIES_AWAY, '001 1'),
    fcvtps: toSigned(UPWARD, '010 0'),
    fcvtpu: toUnsigned(UPWARD, '010 1'),
    fcvtms: toSigned(DOWNWARD, '100 0'),
    fcvtmu: toUnsigned(DOWNWARD, '100 1'),
    fcvtzs: toSigned(TOWARD_ZERO, '110 0'),
    fcvtzu: toUnsigned(TOWARD_ZERO, '110 1'),
  }),
  format('convertToGeneral', 'sf:1 0011110 type:2 0 1100 . scale:6 n:5 d:5', fixedPoint(TO_GENERAL), TRUNCATIONS),
  format('convertFromGeneral', 'sf:1 0011110 type:2 1 0001 . 000000 n:5 d:5', FROM_GENERAL, FROM_INTEGER),
  format('convertFromGeneral', 'sf:1 0011110 type:2 0 0001 . scale:6 n:5 d:5', fixedPoint(FROM_GENERAL), FROM_INTEGER),
  format('convertLanes', 'sf:1 0011110 type:2 1 ..... 000000 n:5 d:5', inVectors(generalSize, sizeOfType), {
    fcvtns: toSigned(TIES_TO_EVEN, '01010'),
    fcvtnu: toUnsigned(TIES_TO_EVEN, '01011'),
    fcvtas: toSigned(TIES_AWAY, '11010'),
    fcvtau: toUnsigned(TIES_AWAY, '11011'),
    fcvtps: toSigned(UPWARD, '10010'),
    fcvtpu: toUnsigned(UPWARD, '10011'),
    fcvtms: toSigned(DOWNWARD, '10100'),
    fcvtmu: toUnsigned(DOWNWARD, '10101'),
    fcvtzs: toSigned(TOWARD_ZERO, '10110'),
    fcvtzu: toUnsigned(TOWARD_ZERO, '10111'),
  }),
  format(
    'convertLanes',
    'sf:1 0011110 type:2 1 1110 . 000000 n:5 d:5',
    inVectors(sizeOfType, generalSize),
    FROM_INTEGER,
  ),
  format(
    'convertAsJavaScript',
    '00011110 01 1 11110 000000 n:5 d:5',
    { syntax: '<W:d>, d<n>', feature: 'jsconv', operands: { rounding: TOWARD_ZERO } },
    { fjcvtzs: '' },
  ),
] as const;
