// Sums are left unbounded: rotations and the final write keep only an element's bits.

import { unsigned } from '../../src/core/big-integers.js';
import type { HASH_FORMATS } from '../../src/isa/crypto/hashes.js';
import type { Semantics } from '../semantics.js';
import { diffuse, eachSegment, rol, type SegmentOperation } from './segments.js';

type Words = readonly bigint[];
type Mixer = (x: bigint, y: bigint, z: bigint) => bigint;

const choose: Mixer = (x, y, z) => (x & y) | (~x & z);
const parity: Mixer = (x, y, z) => x ^ y ^ z;
const majority: Mixer = (x, y, z) => (x & y) | (x & z) | (y & z);

const sha1Rounds =
  (mix: Mixer): SegmentOperation =>
  ({ d: state, n, m }) =>
    m
      .reduce(([a, b, c, d, e], w) => [rol(a, 5) + mix(b, c, d) + e + w, a, rol(b, 30), c, d], [...state, n[0]])
      .slice(0, 4);

/** SHA-2's functions of three right rotations, and of two and a shift. */
const bigSigma =
  (bits: number, ...amounts: number[]) =>
  (x: bigint): bigint =>
    amounts.reduce((sum, amount) => sum ^ rol(x, bits - amount, bits), 0n);
const smallSigma =
  (bits: number, first: number, second: number, shift: bigint) =>
  (x: bigint): bigint =>
    bigSigma(bits, first, second)(x) ^ (unsigned(x, bits) >> shift);

const SHA256 = {
  sum0: bigSigma(32, 2, 13, 22),
  sum1: bigSigma(32, 6, 11, 25),
  sigma0: smallSigma(32, 7, 18, 3n),
  sigma1: smallSigma(32, 17, 19, 10n),
};
const SHA512 = {
  sum0: bigSigma(64, 28, 34, 39),
  sum1: bigSigma(64, 14, 18, 41),
  sigma0: smallSigma(64, 1, 8, 7n),
  sigma1: smallSigma(64, 19, 61, 6n),
};

const sha256Rounds = (state: Words, schedule: Words): Words =>
  schedule.reduce(([a, b, c, d, e, f, g, h], w) => {
    const t = h + SHA256.sum1(e) + choose(e, f, g) + w;
    return [t + SHA256.sum0(a) + majority(a, b, c), a, b, c, d + t, e, f, g];
  }, state);

const sm3FirstHalf =
  (mix: Mixer): SegmentOperation =>
  ({ d, n, m }, { index }) => [
    d[1],
    rol(d[2], 9),
    d[3],
    mix(d[3], d[2], d[1]) + d[0] + (n[3] ^ rol(d[3], 12)) + m[index],
  ];
const sm3SecondHalf =
  (mix: Mixer): SegmentOperation =>
  ({ d, n, m }, { index }) => [
    d[1],
    rol(d[2], 19),
    d[3],
    diffuse(mix(d[3], d[2], d[1]) + d[0] + n[3] + m[index], 9, 17),
  ];

export const HASH_SEMANTICS: Semantics<typeof HASH_FORMATS> = {
  hash: eachSegment({
    sha1c: sha1Rounds(choose),
    sha1p: sha1Rounds(parity),
    sha1m: sha1Rounds(majority),
    sha1h: ({ n }) => [rol(n[0], 30), 0n, 0n, 0n],
    sha1su0: ({ d, n, m }) => [d[2], d[3], n[0], n[1]].map((word, i) => word ^ d[i] ^ m[i]),
    sha1su1({ d, n }) {
      const words = [0, 1, 2].map((i) => rol(d[i] ^ n[i + 1], 1));
      return [...words, rol(d[3] ^ words[0], 1)];
    },

    sha256h: ({ d, n, m }) => sha256Rounds([...d, ...n], m).slice(0, 4),
    sha256h2: ({ d, n, m }) => sha256Rounds([...n, ...d], m).slice(4),
    sha256su0: ({ d, n }) => d.map((word, i) => word + SHA256.sigma0(d[i + 1] ?? n[0])),
    sha256su1({ d, n, m }) {
      const words = [m[2], m[3]];
      for (let i = 0; i < 4; i++) words.push(d[i] + (n[i + 1] ?? m[0]) + SHA256.sigma1(words[i]));
      return words.slice(2);
    },

    sha512h({ d, n, m }) {
      const high = d[1] + SHA512.sum1(m[1]) + choose(m[1], n[0], n[1]);
      const e = high + m[0];
      return [d[0] + SHA512.sum1(e) + choose(e, m[1], n[0]), high];
    },
    sha512h2({ d, n, m }) {
      const high = d[1] + SHA512.sum0(m[0]) + majority(m[0], m[1], n[0]);
      return [d[0] + SHA512.sum0(high) + majority(high, m[0], m[1]), high];
    },
    sha512su0: ({ d, n }) => [d[0] + SHA512.sigma0(d[1]), d[1] + SHA512.sigma0(n[0])],
    sha512su1: ({ d, n, m }) => d.map((word, i) => word + SHA512.sigma1(n[i]) + m[i]),

    rax1: ({ n, m }) => n.map((word, i) => word ^ rol(m[i], 1, 64)),

    sm3ss1: ({ n, m, a }) => [0n, 0n, 0n, rol(rol(n[3], 12) + m[3] + a[3], 7)],
    sm3tt1a: sm3FirstHalf(parity),
    sm3tt1b: sm3FirstHalf(majority),
    sm3tt2a: sm3SecondHalf(parity),
    sm3tt2b: sm3SecondHalf(choose),
    sm3partw1({ d, n, m }) {
      const words = m.slice(1);
      for (let i = 0; i < 4; i++) words.push(diffuse(d[i] ^ n[i] ^ rol(words[i], 15), 15, 23));
      return words.slice(3);
    },
    sm3partw2({ d, n, m }) {
      const terms = n.map((word, i) => word ^ rol(m[i], 7));
      return d.map((word, i) => word ^ terms[i] ^ (i === 3 ? diffuse(rol(terms[0], 15), 15, 23) : 0n));
    },
  }),
};
