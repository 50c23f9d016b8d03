// How Linux names the core to a program that does not read MIDR_EL1 itself.
import type { Cpu } from '../../core/cpu.js';
import { capabilities } from '../../machine/capabilities.js';
import type { ByteString } from '../byte-string.js';

const hex = (value: number, digits: number): string => `0x${value.toString(16).padStart(digits, '0')}`;

/** The text of /proc/cpuinfo. */
export function cpuInfo(cpu: Cpu, processors: number): ByteString {
  const { midr } = cpu.identity;
  const lines = [
    `model name\t: ARMv8 Processor rev ${midr & 15} (v8l)`,
    'BogoMIPS\t: 100.00',
    `Features\t: ${capabilities(cpu).names.join(' ')}`,
    `CPU implementer\t: ${hex(midr >>> 24, 2)}`,
    'CPU architecture: 8',
    `CPU variant\t: ${hex((midr >> 20) & 15, 1)}`,
    `CPU part\t: ${hex((midr >> 4) & 0xfff, 3)}`,
    `CPU revision\t: ${midr & 15}`,
  ];
  return Array.from({ length: processors }, (_, index) => `processor\t: ${index}\n${lines.join('\n')}\n\n`).join('');
}

const REGISTER_PATH = /^\/sys\/devices\/system\/cpu\/cpu(\d+)\/regs\/identification\/(midr|revidr|smidr)_el1$/;

/** The text of the file in sysfs that holds an identification register, if the path is of one. */
export function identificationFile(cpu: Cpu, processors: () => number, path: ByteString): ByteString | undefined {
  const [, index, register] = REGISTER_PATH.exec(path) ?? [];
  if (!register || Number(index) >= processors() || (register === 'smidr' && !cpu.features.has('sme')))
    return undefined;
  const { midr } = cpu.identity;
  // SMIDR_EL1 has the implementer where MIDR_EL1 has.
  return `${hex(register === 'midr' ? midr : register === 'smidr' ? midr - (midr % 2 ** 24) : 0, 16)}\n`;
}
