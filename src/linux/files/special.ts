import { ADDRESS_LIMIT } from '../../core/memory-map.js';
import { type ByteString, bytesOf } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { type HostFile, S } from '../host.js';
import type { Process } from '../process.js';
import { cpuInfo, identificationFile } from './cpu-identity.js';
import type { OpenFile } from './descriptors.js';
import { anonymousFile } from './memory-file.js';
import { device, stream } from './streams.js';

// The files that would describe the host, or Node, where they should describe the guest.

const fixed = (contents: ByteString | Uint8Array): HostFile => {
  const bytes = typeof contents === 'string' ? bytesOf(contents) : contents;
  return anonymousFile({ left: 0 }, bytes);
};

const zeros = (into: Uint8Array): number => into.fill(0).length;

const randomDevice = ({ host }: Process): HostFile =>
  device((into) => {
    host.fillRandom(into);
    return into.length;
  });

function maps({ space, start }: Process): ByteString {
  const edges = [...space.files, start.stack].flatMap((span) => [span.start, span.end]);
  const cuts = [...new Set([0, ...edges, ADDRESS_LIMIT])].sort((a, b) => a - b);
  const hex = (value: number): string => value.toString(16).padStart(8, '0');
  const parts = cuts.slice(1).flatMap((end, index) => space.parts({ start: cuts[index], end }));
  const lines = parts.map((part) => {
    const [file] = space.filesIn(part);
    const rights = [...'rwx'].map((right) => (part.rights.includes(right) ? right : '-')).join('');
    const offset = file ? file.offset + part.start - file.start : 0;
    const name = file?.open.path ?? (part.end === start.stack.end ? '[stack]' : '');
    return `${hex(part.start)}-${hex(part.end)} ${rights}${file?.isShared ? 's' : 'p'} ${hex(offset)} 00:00 0 ${name}\n`;
  });
  return lines.join('');
}

const processorList = ({ host }: Process): HostFile =>
  fixed(host.processors() > 1 ? `0-${host.processors() - 1}\n` : '0\n');

const SPECIAL_FILES: Readonly<Record<ByteString, ((process: Process) => HostFile) | undefined>> = {
  '/dev/null': () => device(() => 0),
  '/dev/zero': () => device(zeros),
  '/dev/full': () => stream(S.CHARACTER, { read: zeros, write: () => fail('ENOSPC') }),
  '/dev/random': randomDevice,
  '/dev/urandom': randomDevice,
  '/proc/cpuinfo': ({ cpu, host }) => fixed(cpuInfo(cpu, host.processors())),
  '/proc/self/auxv': ({ start }) => fixed(start.auxiliaryVector),
  '/proc/self/cmdline': ({ command }) => fixed(`${command.args.join('\0')}\0`),
  '/proc/self/environ': ({ command }) => fixed(command.environment.map((entry) => `${entry}\0`).join('')),
  '/proc/self/exe': ({ command }) => fixed(command.program),
  '/proc/self/maps': (process) => fixed(maps(process)),
  '/proc/self/mem': () => fail('EACCES'),
  '/proc/sys/abi/sve_default_vector_length': ({ start }) => fixed(`${start.vl / 8}\n`),
  '/sys/devices/system/cpu/online': processorList,
  '/sys/devices/system/cpu/possible': processorList,
};

/** One spelling for each path in the guest's own part of /proc. */
const canonical = ({ host }: Process, path: ByteString): ByteString =>
  path
    .replace(`/proc/${host.pid}/`, '/proc/self/')
    .replace(/^\/dev\/fd\//, '/proc/self/fd/')
    .replace(/^\/dev\/std(in|out|err)$/, (_, name) => `/proc/self/fd/${['in', 'out', 'err'].indexOf(name)}`);

export function specialFile(process: Process, path: ByteString): HostFile | undefined {
  const register = identificationFile(process.cpu, () => process.host.processors(), path);
  return register ? fixed(register) : SPECIAL_FILES[canonical(process, path)]?.(process);
}

/** The open file that a path such as /dev/stdin or /dev/fd/3 names. */
export function namedDescriptor(process: Process, path: ByteString): OpenFile | undefined {
  const fd = canonical(process, path).match(/^\/proc\/self\/fd\/(\d+)$/)?.[1];
  return fd === undefined ? undefined : attempt(() => process.descriptors.get(Number(fd)));
}

export function specialLink(process: Process, path: ByteString): ByteString | undefined {
  const links: Record<ByteString, ByteString | undefined> = {
    '/proc/self/exe': process.command.path,
    '/proc/self/cwd': process.paths.directory,
  };
  return links[canonical(process, path)] ?? namedDescriptor(process, path)?.path;
}
