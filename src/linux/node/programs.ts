// Runs the host's own programs.
import * as fs from 'node:fs';
import { now } from '../../core/clock.js';
import { byteStringOf, decodeUtf8 } from '../byte-string.js';
import { TICKS_PER_SECOND } from '../clock.js';
import { fail } from '../errno.js';
import type { Forwarder, HostProgram } from '../host.js';
import { SIG, signalName, signalNumber } from '../signals/numbers.js';
import { call, OWN_PROC, readText, sleep, statisticsOf, tryCall } from './call.js';
import type { NodeFile } from './file.js';
import { childProcess, commandFor } from './launcher.js';
import { loadModule } from './load-module.js';

/** As it starts, Node marks the descriptors up to this one to be closed on `exec`. Higher ones may stay open. */
const LAST_CLOSED_ON_EXEC = 15;

/** The formats of macOS, for one architecture or several. */
const MACH_O = ['\xcf\xfa\xed\xfe', '\xca\xfe\xba\xbe'];
/** Places in an ELF header. */
const ELF = { class: 4, type: 16, machine: 18, entryBytes: 54 } as const;
/** The 32-bit machines whose programs x86-64 and arm64 run too. */
const SMALLER_MACHINES: Readonly<Record<number, number | undefined>> = { 62: 3, 183: 40 };
const FORMATS_FOLDER = '/proc/sys/fs/binfmt_misc';

/** Node knows signals by name, but for the real-time ones. */
export const hostSignal = (signal: number): string | number =>
  signal > 0 && signal < SIG.REAL_TIME ? signalName(signal) : signal;

function nodesOwnHead(): Uint8Array {
  const [head, fd] = [new Uint8Array(64), fs.openSync(process.execPath, 'r')];
  fs.readSync(fd, head);
  fs.closeSync(fd);
  return head;
}

const isRegistered = (head: Uint8Array): boolean =>
  (tryCall(() => fs.readdirSync(FORMATS_FOLDER)) ?? []).some((name) => {
    const [, offset, magic, mask = ''] =
      readText(`${FORMATS_FOLDER}/${name}`)?.match(/^enabled\n.*\noffset (\d+)\nmagic (\w+)(?:\nmask (\w+))?/s) ?? [];
    if (!magic) return false;
    const bits = Buffer.from(mask, 'hex');
    return Buffer.from(magic, 'hex').every((byte, at) => !((byte ^ head[Number(offset) + at]) & (bits[at] ?? 255)));
  });

/** Node would have a shell read a file that the host cannot run, so that must be known beforehand. */
export function canRunOnHost(head: Uint8Array): boolean {
  const own = tryCall(nodesOwnHead) ?? head;
  const [magic, ownMagic] = [head, own].map((bytes) => byteStringOf(bytes.subarray(0, 4)));
  if (MACH_O.includes(magic)) return MACH_O.includes(ownMagic);
  const agrees = (at: number): boolean => head[at] === own[at] && head[at + 1] === own[at + 1];
  const isSmaller = head[ELF.class] === 1 && head[ELF.machine] === SMALLER_MACHINES[own[ELF.machine]];
  const isForHost = isSmaller || [ELF.class, ELF.machine, ELF.entryBytes].every(agrees);
  const isProgram = [2, 3].includes(head[ELF.type] + head[ELF.type + 1]);
  return (magic === '\x7fELF' && magic === ownMagic && isForHost && isProgram) || isRegistered(head);
}

/** A host program that runs, and what /proc last showed of it. */
export interface Watched {
  readonly pid: number;
  readonly startedAt: number;
  readonly onStop: HostProgram['onStop'];
  state: 'running' | 'stopped' | 'ended';
  signal: number;
  cpuTime: number;
}

/** True if its state has changed. */
function look(program: Watched): boolean {
  const fields = statisticsOf(program.pid);
  if (!fields) return false;
  const before = program.state;
  program.state = fields[3] === 'Z' ? 'ended' : fields[3] === 'T' ? 'stopped' : 'running';
  program.signal = Number(fields[52]) & 0x7f;
  program.cpuTime = (fields.slice(14, 18).reduce((sum, ticks) => sum + Number(ticks), 0) * 1000) / TICKS_PER_SECOND;
  if (program.state === before) return false;
  if (program.state !== 'ended') program.onStop(program.state === 'stopped' ? program.signal || SIG.STOP : 0);
  return true;
}

/**
 * Node tells nothing of a child's stops or CPU time, and reports an end by a real-time signal as success. /proc has all
 * that until the event loop collects the child, so svejit waits for its children here, outside the loop.
 */
export function watchPrograms(programs: ReadonlySet<Watched>, milliseconds: number): 'changed' | 'unchanged' {
  const end = now() + milliseconds;
  const youngest = Math.max(...Array.from(programs, ({ startedAt }) => startedAt));
  while (!Array.from(programs, look).includes(true)) {
    if (now() >= end) return 'unchanged';
    sleep(Math.min(end - now(), 0.2 + (now() - youngest) / 20));
  }
  return 'changed';
}

interface Context {
  /** The descriptors that svejit inherited and still has open. */
  readonly inherited: ReadonlySet<number>;
  readonly watched: Set<Watched>;
  readonly warn: (message: string) => void;
}

export function runHostProgram(program: HostProgram, { inherited, watched, warn }: Context): Forwarder {
  const { descriptors, apart, niceness, onStop, onEnd } = program;
  const withheld = [...inherited].filter((fd) => fd > LAST_CLOSED_ON_EXEC && !descriptors.has(fd));
  const stdio: (number | 'ignore')[] = Array(Math.max(2, ...descriptors.keys(), ...withheld) + 1).fill('ignore');
  const temporary: number[] = [];
  try {
    // Node cannot close these for the program, but can put something harmless in their place.
    if (withheld.length > 0) temporary.push(call(() => fs.openSync('/dev/null', 'r')));
    for (const fd of withheld) stdio[fd] = temporary[0];
    for (const [number, { file, flags, position }] of descriptors) {
      const { fd, isTemporary } = (file as NodeFile).lend(flags, position);
      stdio[number] = fd;
      if (isTemporary) temporary.push(fd);
    }
    const [file, args, options] = commandFor(program, warn);
    const cwd = decodeUtf8(program.directory);
    const child = call(() => childProcess().spawn(file, args, { ...options, stdio, cwd }));
    child.on('error', () => {});
    const pid = child.pid ?? fail('ENOENT');
    if (niceness !== undefined)
      tryCall(() => loadModule<typeof import('node:os')>('node:os').setPriority(pid, niceness));
    const seen: Watched = { pid, startedAt: now(), onStop, state: 'running', signal: 0, cpuTime: 0 };
    if (OWN_PROC) watched.add(seen);
    child.on('exit', (status, name) => {
      watched.delete(seen);
      const unnamed = !status && seen.state === 'ended' ? seen.signal : 0;
      onEnd(status ?? 0, name ? signalNumber(name) || SIG.KILL : unnamed, seen.cpuTime);
    });
    const send = (target: number, signal: number): true | undefined =>
      tryCall(() => process.kill(target, hostSignal(signal)));
    // It may not yet have made its group.
    return (signal, toGroup) => void ((toGroup && apart && send(-pid, signal)) || send(pid, signal));
  } finally {
    for (const fd of temporary) fs.closeSync(fd);
  }
}
