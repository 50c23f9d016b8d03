// The files that would describe the host, or Node, where they should describe the guest.
import { type ByteString, bytesOf } from '../byte-string.js';
import { fail } from '../errno.js';
import { type HostFile, S } from '../host.js';
import type { Process } from '../process.js';
import { cpuInfo, identificationFile } from './cpu-identity.js';
import { anonymousFile } from './memory-file.js';
import { device, stream } from './streams.js';

export type Table<Entry> = Readonly<Record<ByteString, Entry | undefined>>;

export function fixed(contents: ByteString | Uint8Array, name?: ByteString): HostFile {
  return anonymousFile({ left: 0 }, typeof contents === 'string' ? bytesOf(contents) : contents, name);
}

const zeros = (into: Uint8Array): number => into.fill(0).length;

const randomDevice = ({ host }: Process): HostFile =>
  device((into) => {
    host.fillRandom(into);
    return into.length;
  });

const processorList = ({ host }: Process): HostFile =>
  fixed(host.processors() > 1 ? `0-${host.processors() - 1}\n` : '0\n');

const SYSTEM_FILES: Table<(process: Process) => HostFile> = {
  '/dev/null': () => device(() => 0),
  '/dev/zero': () => device(zeros),
  '/dev/full': () => stream(S.CHARACTER, { read: zeros, write: () => fail('ENOSPC') }),
  '/dev/random': randomDevice,
  '/dev/urandom': randomDevice,
  '/proc/cpuinfo': ({ cpu, host }) => fixed(cpuInfo(cpu, host.processors())),
  '/proc/sys/abi/sve_default_vector_length': ({ kernel }) => fixed(`${kernel.lengths.nvl / 8}\n`),
  '/proc/sys/abi/sme_default_vector_length': ({ cpu, kernel }) =>
    cpu.features.has('sme') ? fixed(`${kernel.lengths.svl / 8}\n`) : fail('ENOENT'),
  '/sys/devices/system/cpu/online': processorList,
  '/sys/devices/system/cpu/possible': processorList,
};

export function systemFile(process: Process, path: ByteString): HostFile | undefined {
  const register = identificationFile(process.cpu, () => process.host.processors(), path);
  return register ? fixed(register) : SYSTEM_FILES[path]?.(process);
}
