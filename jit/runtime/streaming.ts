// The natives that change SME's state.

import { FPSR_WRITABLE } from '../../src/core/float-control.js';
import {
  FFR,
  FPMR_OFFSET,
  FPSR_OFFSET,
  P_OFFSET,
  P_STRIDE,
  STREAMING,
  SVCR_OFFSET,
  Z_OFFSET,
  Z_STRIDE,
  ZA_OFFSET,
  ZA_ON,
  ZT0_OFFSET,
} from '../../src/core/layout.js';
import { type Native, native } from './links.js';
import { KEYS_BY_STATE, KEYS_OF_MODE, MODE_KEYS } from './records.js';
import { SEGMENTS, STREAMING_BYTES, WIDE_REGISTERS } from './scratch.js';

/** A short streaming function uses few vectors, and only those can have bits above their first segments. */
function clearVectors(words: Int32Array, doubles: Float64Array): void {
  for (let at = P_OFFSET / 8; at < (P_OFFSET + (FFR + 1) * P_STRIDE) / 8; at += 4)
    doubles[at] = doubles[at + 1] = doubles[at + 2] = doubles[at + 3] = 0;
  for (let n = 0; n < 32; n++) {
    const start = (Z_OFFSET + n * Z_STRIDE) >> 3;
    const end = (words[WIDE_REGISTERS / 4] >> n) & 1 ? start + 2 * words[SEGMENTS / 4] : start + 2;
    for (let at = start; at < end; at += 2) doubles[at] = doubles[at + 1] = 0;
  }
  words[WIDE_REGISTERS / 4] = 0;
}

/** Writes SVCR, and makes the keys of the new mode the current ones. */
export const SWITCH_STATE: Native = native('switchState', [32], 32, ({ memory, doubles }) => {
  const { bytes, words } = memory.arena;
  return (svcr) => {
    const keys = KEYS_BY_STATE / 4 + KEYS_OF_MODE * svcr;
    const changed = svcr ^ words[SVCR_OFFSET / 4];
    words[SVCR_OFFSET / 4] = svcr;
    if (changed & STREAMING) clearVectors(words, doubles);
    words[SEGMENTS / 4] = words[keys];
    for (let fields = 1; fields < KEYS_OF_MODE; fields++) words[MODE_KEYS / 4 + fields] = words[keys + fields];
    if (changed & svcr & ZA_ON) bytes.fill(0, ZT0_OFFSET, ZA_OFFSET + Z_STRIDE * words[STREAMING_BYTES / 4]);
    if (changed & STREAMING) {
      words[FPMR_OFFSET / 4] = words[FPMR_OFFSET / 4 + 1] = 0;
      words[FPSR_OFFSET / 4] = FPSR_WRITABLE;
    }
    return 0;
  };
});

/** Its argument has a bit for each 64-bit tile. */
export const ZERO_TILES: Native = native('zeroTiles', [32], 32, ({ bytes, words }) => (mask) => {
  const length = words[STREAMING_BYTES / 4];
  if (mask === 0xff) bytes.fill(0, ZA_OFFSET, ZA_OFFSET + Z_STRIDE * length);
  for (let row = 0; row < length && mask !== 0xff; row++) {
    const start = (ZA_OFFSET + Z_STRIDE * row) >> 2;
    for (let index = 0; index < length >> 2 && mask & (1 << (row & 7)); index++) words[start + index] = 0;
  }
  return 0;
});
