import type { HASH_FORMATS } from '../../../src/isa/crypto/hashes.js';
import { js, library, segmentwise, type Templates } from '../template.js';
import { segments } from './segments.js';

// Each operation takes a segment of `d`, `n`, `m` and `a`, as the arrays D, N, M and A.
const hashes = library(
  js`
  const add = (...values) => unsigned(sum(values), esize);
  const choose = (u, v, w) => ((v ^ w) & u) ^ w;
  const parity = (u, v, w) => u ^ v ^ w;
  const majority = (u, v, w) => (u & v) | ((u | v) & w);

  const sha1 = (mix) => (D, N, M) => {
    const round = ([A, B, C, D, E], word) => [add(rol(A, 5), mix(B, C, D), E, word), A, rol(B, 30), C, D];
    return M.reduce(round, [...D, N[0]]).slice(0, 4);
  };

  const rotations = (value, amounts) => xor(amounts.map((amount) => ror(value, amount)));
  const sum0 = (value) => rotations(value, esize === 32 ? [2, 13, 22] : [28, 34, 39]);
  const sum1 = (value) => rotations(value, esize === 32 ? [6, 11, 25] : [14, 18, 41]);
  const sigma = (value, [last, ...amounts]) => rotations(value, amounts) ^ (value >> last);
  const sigma0 = (value) => sigma(value, esize === 32 ? [3, 7, 18] : [7, 1, 8]);
  const sigma1 = (value) => sigma(value, esize === 32 ? [10, 17, 19] : [6, 19, 61]);
  const sha256Round = ([A, B, C, D, E, F, G, H], word) => {
    const shared = add(H, sum1(E), choose(E, F, G), word);
    return [add(shared, sum0(A), majority(A, B, C)), A, B, C, add(D, shared), E, F, G];
  };
  const shiftIn = (low, high) => [...low.slice(1), high[0]];
  const startSchedule = (D, N) => shiftIn(D, N).map((word, i) => D[i] + sigma0(word));

  const sm3First = (mix) => (D, N, M) =>
    [D[1], rol(D[2], 9), D[3], add(mix(D[3], D[2], D[1]), D[0], N[3] ^ rol(D[3], 12), M[index])];
  const sm3Second = (mix) => (D, N, M) =>
    [D[1], rol(D[2], 19), D[3], diffuse(add(mix(D[3], D[2], D[1]), D[0], N[3], M[index]), [9, 17])];
  const sm3Permute = (word) => diffuse(word, [15, 23]);

  const HASHES = {
    sha1c: sha1(choose),
    sha1p: sha1(parity),
    sha1m: sha1(majority),
    sha1h: (D, N) => [rol(N[0], 30)],
    sha1su0: (D, N, M) => [...D.slice(2), N[0], N[1]].map((word, i) => parity(word, D[i], M[i])),
    sha1su1: (D, N) => shiftIn(N, [rol(D[0] ^ N[1], 1)]).map((word, i) => rol(D[i] ^ word, 1)),

    sha256h: (D, N, M) => M.reduce(sha256Round, [...D, ...N]).slice(0, 4),
    sha256h2: (D, N, M) => M.reduce(sha256Round, [...N, ...D]).slice(4),
    sha256su0: startSchedule,
    sha256su1: (D, N, M) =>
      shiftIn(N, M).reduce((words, word, i) => [...words, add(D[i], word, sigma1(words[i]))], M.slice(2)).slice(2),

    sha512h: (D, N, M) => {
      const high = add(D[1], sum1(M[1]), choose(M[1], N[0], N[1]));
      const next = add(high, M[0]);
      return [add(D[0], sum1(next), choose(next, M[1], N[0])), high];
    },
    sha512h2: (D, N, M) => {
      const high = add(D[1], sum0(M[0]), majority(M[0], M[1], N[0]));
      return [add(D[0], sum0(high), majority(high, M[0], M[1])), high];
    },
    sha512su0: startSchedule,
    sha512su1: (D, N, M) => D.map((word, i) => add(word, sigma1(N[i]), M[i])),

    rax1: (D, N, M) => N.map((word, i) => word ^ rol(M[i], 1)),

    sm3ss1: (D, N, M, A) => [0, 0, 0, rol(add(rol(N[3], 12), M[3], A[3]), 7)],
    sm3tt1a: sm3First(parity),
    sm3tt1b: sm3First(majority),
    sm3tt2a: sm3Second(parity),
    sm3tt2b: sm3Second(choose),
    sm3partw1: (D, N, M) => {
      const expand = (word, i) => sm3Permute(D[i] ^ N[i] ^ rol(word, 15));
      return shiftIn(M, [expand(M[1], 0)]).map(expand);
    },
    sm3partw2: (D, N, M) => {
      const terms = N.map((word, i) => word ^ rol(M[i], 7));
      return [0, 0, 0, sm3Permute(rol(terms[0], 15))].map((word, i) => parity(word, D[i], terms[i]));
    },
  };
`,
  segments,
);

export const HASH_TEMPLATES: Templates<typeof HASH_FORMATS> = {
  hash: segmentwise(js`eachSegment((read) => HASHES[op](read(d), read(n), read(m), read(a)));`, segments, hashes),
};
