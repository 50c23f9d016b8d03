// Products of FP8 values that go to a group of ZA's vectors.
import { type Fields, type Format, format } from '../format.js';
import { D, PART } from '../lists.js';
import { GROUP_SPELLERS, type GroupOperation, groupFormats, groupOperands, groupSyntax } from '../sme/groups.js';
import { ON_ZA } from '../sme/shared.js';
import { INDEXED } from '../widening/shapes.js';
import type { Fp8ProductOp } from './products.js';

const operation = (mnemonic: string, op: Fp8ProductOp, esize: number, more = {}): GroupOperation => ({
  family: 'fp8Products',
  feature: esize === 16 ? 'sme-f8f16' : 'sme-f8f32',
  operands: { esize, ssize: 8, rows: op === 'long' ? esize / 8 : 1, ...more },
  rows: { [mnemonic]: { bits: '', op } },
});

const FMLAL = operation('fmlal', 'long', 16);
const FMLALL = operation('fmlall', 'long', 32);
const HALF_DOT = operation('fdot', 'dot', 16);
const SINGLE_DOT = operation('fdot', 'dot', 32);

/** For the lists of four whose field is not followed by a zero. */
const FROM_FOUR = { n: (f: Fields): number => 4 * f.n };

/** Four vectors of ZA take their bytes from a list of two. `imm` is which pair of the indexed four they meet. */
const halfVertical = format(
  'fp8Products',
  '11000001 1101 m:4 0 select:2 01 index:1 n:4 0 . index:1 slice:3',
  {
    ...ON_ZA,
    feature: 'sme-f8f32',
    syntax: `${groupSyntax(1, 4)}, <Joined:n>, z<m>.b[<index>]`,
    spellers: GROUP_SPELLERS,
    operands: {
      ...groupOperands(1, 4),
      esize: 32,
      ssize: 8,
      za: D,
      lists: PART,
      mode: INDEXED,
      count: 2,
      n: (f) => 2 * f.n,
    },
  },
  { fvdotb: { bits: '0', op: 'vertical' }, fvdott: { bits: '1', op: 'vertical', operands: { imm: 1 } } },
);

// biome-ignore format: a table
export const FP8_GROUP_FORMATS: readonly Format[] = [
  groupFormats(FMLAL,      'single',  '0011 m:4 0 select:2 011 n:5 00 slice:3', [1]),
  groupFormats(FMLAL,      'single',  '001 Q m:4 0 select:2 010 n:5 001 slice:2'),
  groupFormats(FMLAL,      'list',    '101 M Q 0 select:2 010 N 1000 slice:2'),
  groupFormats(FMLAL,      'indexed', '1100 m:4 index:1 select:2 0 index:2 n:5 0 index:1 slice:3', [1]),
  groupFormats(FMLAL,      'indexed', '1001 m:4 0 select:2 1 index:2 N 11 index:2 slice:2', [2]),
  groupFormats(FMLAL,      'indexed', '1001 m:4 1 select:2 1 index:2 N 10 index:2 slice:2', [4]),

  groupFormats(FMLALL,     'single',  '0011 m:4 0 select:2 001 n:5 000 slice:2', [1]),
  groupFormats(FMLALL,     'single',  '001 Q m:4 0 select:2 000 n:5 0001 slice:1'),
  groupFormats(FMLALL,     'list',    '101 M Q 0 select:2 000 N 10000 slice:1'),
  groupFormats(FMLALL,     'indexed', '0100 m:4 index:1 select:2 index:3 n:5 000 slice:2', [1]),
  groupFormats(FMLALL,     'indexed', '1001 m:4 0 select:2 0 index:2 N 100 index:2 slice:1', [2]),
  groupFormats(operation('fmlall', 'long', 32, FROM_FOUR),
                           'indexed', '0001 m:4 1 select:2 0 index:2 n:3 1000 index:2 slice:1', [4]),

  groupFormats(HALF_DOT,   'single',  '001 Q m:4 0 select:2 100 n:5 01 slice:3'),
  groupFormats(HALF_DOT,   'list',    '101 M Q 0 select:2 100 N 100 slice:3'),
  groupFormats(HALF_DOT,   'indexed', '1101 m:4 0 select:2 0 index:2 N 10 index:1 slice:3', [2]),
  groupFormats(operation('fdot', 'dot', 16, FROM_FOUR),
                           'indexed', '0001 m:4 1 select:2 1 index:2 n:3 100 index:1 slice:3', [4]),

  groupFormats(SINGLE_DOT, 'single',  '001 Q m:4 0 select:2 100 n:5 11 slice:3'),
  groupFormats(SINGLE_DOT, 'list',    '101 M Q 0 select:2 100 N 110 slice:3'),
  groupFormats(SINGLE_DOT, 'indexed', '0101 m:4 0 select:2 0 index:2 N 111 slice:3', [2]),
  groupFormats(SINGLE_DOT, 'indexed', '0101 m:4 1 select:2 0 index:2 N 001 slice:3', [4]),

  groupFormats(operation('fvdot', 'vertical', 16),
                           'vertical', '1101 m:4 0 select:2 1 index:2 N 10 index:1 slice:3', [2]),
  halfVertical,
].flat();
