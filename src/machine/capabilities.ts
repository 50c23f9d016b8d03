import type { Cpu } from '../core/cpu.js';
import type { Feature } from '../core/features.js';

/** A capability's name in /proc/cpuinfo, its bit in AT_HWCAP (or from 64 on, in AT_HWCAP2), and what it needs. */
type Capability = readonly [name: string, bit: number, ...needs: Feature[]];

const CAPABILITIES: readonly Capability[] = [
  ['fp', 0],
  ['asimd', 1, 'neon'],
  ['aes', 3, 'aes'],
  ['pmull', 4, 'aes'],
  ['sha1', 5, 'sha2'],
  ['sha2', 6, 'sha2'],
  ['crc32', 7, 'crc'],
  ['atomics', 8, 'lse'],
  ['fphp', 9, 'fullfp16'],
  ['asimdhp', 10, 'fullfp16', 'neon'],
  ['cpuid', 11],
  ['asimdrdm', 12, 'rdm'],
  ['jscvt', 13, 'jsconv'],
  ['fcma', 14, 'complxnum'],
  ['lrcpc', 15, 'rcpc'],
  ['dcpop', 16, 'ccpp'],
  ['sha3', 17, 'sha3'],
  ['sm3', 18, 'sm4'],
  ['sm4', 19, 'sm4'],
  ['asimddp', 20, 'dotprod'],
  ['sha512', 21, 'sha3'],
  ['sve', 22, 'sve'],
  ['asimdfhm', 23, 'fp16fml'],
  ['dit', 24, 'dit'],
  ['uscat', 25, 'lse2'],
  ['ilrcpc', 26, 'rcpc-immo'],
  ['flagm', 27, 'flagm'],
  ['ssbs', 28, 'ssbs'],
  ['sb', 29, 'sb'],
  ['paca', 30, 'pauth'],
  ['pacg', 31, 'pauth'],
  ['cmpbr', 33, 'cmpbr'],
  ['fprcvt', 34, 'fprcvt'],
  ['dcpodp', 64, 'ccdp'],
  ['sve2', 64 + 1, 'sve2'],
  ['sveaes', 64 + 2, 'sve-aes'],
  ['svepmull', 64 + 3, 'sve-aes'],
  ['svebitperm', 64 + 4, 'sve-bitperm'],
  ['svesha3', 64 + 5, 'sve-sha3'],
  ['svesm4', 64 + 6, 'sve-sm4'],
  ['flagm2', 64 + 7, 'altnzcv'],
  ['frint', 64 + 8, 'fptoint'],
  ['svei8mm', 64 + 9, 'sve', 'i8mm'],
  ['svef32mm', 64 + 10, 'f32mm'],
  ['svef64mm', 64 + 11, 'f64mm'],
  ['svebf16', 64 + 12, 'sve', 'bf16'],
  ['i8mm', 64 + 13, 'i8mm'],
  ['bf16', 64 + 14, 'bf16'],
  ['rng', 64 + 16, 'rand'],
  ['wfxt', 64 + 31, 'wfxt'],
  ['cssc', 64 + 34, 'cssc'],
  ['rprfm', 64 + 35, 'rprfm'],
  ['sve2p1', 64 + 36, 'sve2p1'],
  ['mops', 64 + 43, 'mops'],
  ['hbc', 64 + 44, 'hbc'],
  ['sveb16b16', 64 + 45, 'sve-b16b16'],
  ['lrcpc3', 64 + 46, 'rcpc3'],
  ['lse128', 64 + 47, 'lse128'],
  ['fpmr', 64 + 48, 'fp8'],
  ['lut', 64 + 49, 'lut'],
  ['faminmax', 64 + 50, 'faminmax'],
];

/** How Linux tells a program of a CPU's features. */
export function capabilities({ features, identity }: Cpu): { names: string[]; hwcap: bigint; hwcap2: bigint } {
  const present = CAPABILITIES.filter(
    ([name, , ...needs]) => needs.every((feature) => features.has(feature)) && !identity.unannounced?.includes(name),
  );
  const bits = present.reduce((all, [, bit]) => all | (1n << BigInt(bit)), 0n);
  return { names: present.map(([name]) => name), hwcap: BigInt.asUintN(64, bits), hwcap2: bits >> 64n };
}
