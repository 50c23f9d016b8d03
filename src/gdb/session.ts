import { untagged } from '../core/addresses.js';
import type { Cpu } from '../core/cpu.js';
import type { AddressSpace } from '../core/memory/address-space.js';
import { forEachPiece } from '../core/memory/backing.js';
import { byteStringOf, bytesOf } from '../linux/byte-string.js';
import type { Outcome } from '../linux/command.js';
import { pack } from '../linux/memory/user-memory.js';
import { infoFields, SI, SIG } from '../linux/signals/numbers.js';
import { Files } from './files.js';
import { framed, fromHex, hexByte, hexNumber, MAX_PACKET, PacketError, PacketReader, toHex } from './packets.js';
import type { PointKind } from './points.js';
import { type Register, registersOf, shownLength, targetDescription } from './registers.js';
import { fromGdbSignal, toGdbSignal } from './signals.js';
import type { Action, Halt, Target, TargetThread as Thread } from './target.js';

const FEATURES = [
  'QStartNoAckMode',
  'swbreak',
  'hwbreak',
  'vContSupported',
  'qXfer:features:read',
  'qXfer:siginfo:read',
];
const SYSTEM_FEATURES = ['qXfer:auxv:read', 'qXfer:exec-file:read', 'QCatchSyscalls'];
const POINT_KINDS: readonly PointKind[] = ['swbreak', 'hwbreak', 'watch', 'rwatch', 'awatch'];
const [INVALID, BAD_ADDRESS] = ['E16', 'E0e'];

/** A packet's form, and what gives the answer from its parts. There is none while the program runs. */
type Request = readonly [form: RegExp, answer: (...parts: string[]) => string | undefined];

const numberOf = (digits: string): number => Number(hexNumber(digits));
/** A debugger sees memory whatever its rights. */
const isThere = (space: AddressSpace, address: number, size: number): boolean => space.allows(address, size, 0);
const addressOf = (digits: string): number => untagged(hexNumber(digits));

const lengthWords = (cpu: Cpu): string[] => [
  `the vector length is now ${shownLength(cpu)} bits`,
  `the streaming length is now ${cpu.svl} bits`,
];

/** One GDB's conversation with a target. What it takes and sends has a character for each byte. */
export class Session {
  private readonly reader = new PacketReader();
  private readonly files: Files | undefined;
  private registers: Register[];
  /** The lengths that GDB believes in, and those that the user was last told of. */
  private described: string[];
  private mentioned: string[];
  /** Whose registers GDB means, and which thread the older packets resume. */
  private selected: Thread;
  private resumed: Thread | undefined;
  /** Whether ids are written with their process's. */
  private namesProcesses = false;
  private acknowledges = true;
  private isAttached = true;
  private lastSent = '';

  constructor(
    private readonly target: Target,
    private readonly write: (text: string) => void,
  ) {
    const { cpu, threads, system } = target;
    this.files = system && new Files(system);
    this.registers = registersOf(cpu);
    this.described = this.mentioned = lengthWords(cpu);
    this.selected = threads[0];
    target.onEnd = (outcome) => this.end(outcome);
    target.onHalt = (halt) => this.announce(halt);
  }

  receive(piece: string): void {
    for (const received of this.reader.read(piece)) {
      if (!this.isAttached) return;
      if (received.kind === 'interrupt') this.target.interrupt();
      if (received.kind === 'resend' && this.acknowledges) this.write(this.lastSent);
      if (received.kind === 'damaged') this.write(this.acknowledges ? '-' : framed(INVALID));
      if (received.kind !== 'packet') continue;
      if (this.acknowledges) this.write('+');
      const answer = this.answer(received.text);
      if (answer !== undefined) this.send(answer);
    }
  }

  /** GDB has gone, or lets go. */
  detach(): void {
    if (this.isAttached) this.target.detach();
    this.isAttached = false;
  }

  private readonly requests: readonly Request[] = [
    [/^qSupported(.*)/, (offered) => this.agree(offered.split(/[:;]/))],
    [/^QStartNoAckMode$/, () => this.done(() => Object.assign(this, { acknowledges: false }))],
    [/^\?$/, () => this.haltWords(this.target.halt as Halt)],
    [/^qAttached/, () => '0'],
    [/^qSymbol:/, () => 'OK'],
    [
      /^qXfer:([\w-]+):read:[^:]*:(\w*),(\w*)$/,
      (object, offset, length) => this.transfer(object, numberOf(offset), numberOf(length)),
    ],
    [/^vFile:(\w+):(.*)$/, (request, args) => this.files?.answer(request, args.split(',')) ?? ''],
    [
      /^QCatchSyscalls:([01])(.*)$/,
      (isOn, list) => this.catchCalls(isOn === '1', list.split(';').slice(1).map(numberOf)),
    ],

    [/^qC$/, () => `QC${this.idOf(this.selected)}`],
    [
      /^qfThreadInfo$/,
      () => `m${this.target.threads.toSorted((a, b) => a.id - b.id).map((thread) => this.idOf(thread))}`,
    ],
    [/^qsThreadInfo$/, () => 'l'],
    [/^qThreadExtraInfo,(.*)$/, (id) => this.threadWords(this.thread(id) ?? this.selected)],
    [/^T(.*)$/, (id) => this.done(() => this.thread(id))],
    [/^Hg(.*)$/, (id) => this.done(() => Object.assign(this, { selected: this.thread(id) ?? this.selected }))],
    [/^Hc(.*)$/, (id) => this.done(() => Object.assign(this, { resumed: this.thread(id) }))],

    [/^g$/, () => this.usualRegisters.map((register) => toHex(register.read())).join('')],
    [/^G(.*)$/, (digits) => this.writeRegisters(this.usualRegisters, fromHex(digits))],
    [/^p(.*)$/, (number) => toHex(this.register(number).read())],
    [/^P([^=]*)=(.*)$/, (number, digits) => this.writeRegisters([this.register(number)], fromHex(digits))],
    [/^m([^,]*),(.*)$/, (address, length) => this.readMemory(addressOf(address), numberOf(length))],
    [
      /^M(\w*),(\w*):(.*)$/,
      (address, length, digits) => this.writeMemory(addressOf(address), numberOf(length), fromHex(digits)),
    ],
    [
      /^X(\w*),(\w*):(.*)$/s,
      (address, length, text) => this.writeMemory(addressOf(address), numberOf(length), bytesOf(text)),
    ],
    [
      /^([Zz])([0-4]),(\w*),(\w*)$/,
      (verb, kind, address, length) =>
        this.setPoint(verb === 'Z', POINT_KINDS[Number(kind)], addressOf(address), numberOf(length)),
    ],

    [/^vCont\?$/, () => 'vCont;c;C;s;S;r'],
    [/^vCont;(.*)$/, (actions) => this.resume(actions.split(';'))],
    [
      /^([cs]|[CS]\w\w)$/,
      (action) =>
        this.resume([`${action}:${this.idOf(this.resumed ?? this.selected)}`, ...(this.resumed ? [] : ['c'])]),
    ],
    [/^D/, () => this.done(() => this.detach())],
    [/^(k$|vKill)/, (verb) => this.kill(verb !== 'k')],
  ];

  private answer(text: string): string | undefined {
    const { target } = this;
    if (!target.halt) return INVALID;
    target.select(this.selected);
    try {
      for (const [form, answer] of this.requests) {
        const match = text.match(form);
        if (match) return answer(...match.slice(1));
      }
      return '';
    } catch (error) {
      if (error instanceof PacketError) return INVALID;
      throw error;
    }
  }

  private agree(offered: readonly string[]): string {
    this.namesProcesses = offered.includes('multiprocess+');
    const features = [
      ...FEATURES,
      ...(this.target.system ? SYSTEM_FEATURES : []),
      ...(this.namesProcesses ? ['multiprocess'] : []),
    ];
    return [`PacketSize=${MAX_PACKET.toString(16)}`, ...features.map((feature) => `${feature}+`)].join(';');
  }

  private idOf({ id }: Thread): string {
    return `${this.namesProcesses ? `p${this.target.pid.toString(16)}.` : ''}${id.toString(16)}`;
  }

  /** An empty list stands for all. */
  private catchCalls(isOn: boolean, numbers: readonly number[]): string {
    const { system } = this.target;
    system?.catchCalls((number) => isOn && (numbers.length === 0 || numbers.includes(number)));
    return system ? 'OK' : '';
  }

  private end({ reason, status }: Outcome): void {
    const signal = reason === 'signal' ? status - 128 : SIG.KILL;
    const whose = this.namesProcesses ? `;process:${this.target.pid.toString(16)}` : '';
    if (this.isAttached)
      this.send(`${reason === 'exit' ? `W${hexByte(status)}` : `X${hexByte(toGdbSignal(signal))}`}${whose}`);
    this.isAttached = false;
  }

  private send(text: string): void {
    this.lastSent = framed(text);
    this.write(this.lastSent);
  }

  private done(action: () => unknown): string {
    action();
    return 'OK';
  }

  private announce(halt: Halt): void {
    const { cpu } = this.target;
    if (!this.isAttached) return;
    const say = (words: string): void => this.send(`O${toHex(new TextEncoder().encode(`svejit: ${words}\n`))}`);
    this.selected = halt.thread;
    this.target.select(halt.thread);
    if (halt.info?.cause && halt.signal !== SIG.TRAP) say(halt.info.cause);
    for (const words of lengthWords(cpu))
      if (!this.mentioned.includes(words) && !this.described.includes(words))
        say(`${words}; 'unset tdesc filename' makes GDB resize its registers`);
    this.mentioned = lengthWords(cpu);
    this.send(this.haltWords(halt));
  }

  private haltWords({ signal, thread, point, call }: Halt): string {
    const cause = point ? `${point.kind}:${point.kind.endsWith('watch') ? point.start.toString(16) : ''};` : '';
    const news = call ? `syscall_${call.isOver ? 'return' : 'entry'}:${call.number.toString(16)};` : '';
    return `T${hexByte(toGdbSignal(signal))}thread:${this.idOf(thread)};${cause}${news}`;
  }

  private threadWords({ name, wait }: Thread): string {
    return toHex(bytesOf(wait ? `${name}, waiting for ${wait.what}` : name));
  }

  /** Nothing for the ids that mean any thread or all. */
  private thread(text: string = '-1'): Thread | undefined {
    const id = text.replace(/^p[-\w]+$/, '-1').replace(/^p[-\w]+\./, '');
    if (id === '-1' || id === '0') return undefined;
    const number = numberOf(id);
    const thread = this.target.threads.find((each) => each.id === number);
    if (!thread) throw new PacketError('there is no such thread');
    return thread;
  }

  private transfer(object: string, offset: number, length: number): string {
    const { cpu, system, halt } = this.target;
    const info = halt?.info ?? { signal: halt?.signal ?? 0, code: SI.USER };
    if (object === 'features' && offset === 0) [this.registers, this.described] = [registersOf(cpu), lengthWords(cpu)];
    const objects = new Map<string, () => string | undefined>([
      ['features', () => targetDescription(this.registers)],
      ['siginfo', () => byteStringOf(pack(infoFields(info)))],
      ['auxv', () => system && byteStringOf(system.auxiliaryVector())],
      ['exec-file', () => system?.programPath()],
    ]);
    const whole = objects.get(object)?.();
    if (whole === undefined) return '';
    return `${offset + length < whole.length ? 'm' : 'l'}${whole.slice(offset, offset + length)}`;
  }

  private get usualRegisters(): Register[] {
    return this.registers.filter(({ isOnRequest }) => !isOnRequest);
  }

  private register(number: string): Register {
    const register = this.registers[numberOf(number)];
    if (!register) throw new PacketError('there is no such register');
    return register;
  }

  private writeRegisters(registers: readonly Register[], value: Uint8Array): string {
    if (value.length !== registers.reduce((sum, { bytes }) => sum + bytes, 0)) return INVALID;
    let at = 0;
    for (const register of registers) {
      register.write(value.subarray(at, at + register.bytes));
      at += register.bytes;
    }
    return 'OK';
  }

  /** It gives as much as is mapped. */
  private readMemory(address: number, length: number): string {
    const { space } = this.target.cpu.memory;
    const wanted = Math.min(length, MAX_PACKET / 2 - 16);
    const size = forEachPiece(address, wanted, (at) => isThere(space, at, 1));
    return size === 0 ? BAD_ADDRESS : toHex(space.read(address, size));
  }

  private writeMemory(address: number, length: number, bytes: Uint8Array): string {
    const { space } = this.target.cpu.memory;
    if (bytes.length !== length) return INVALID;
    if (length === 0) return 'OK';
    return isThere(space, address, length) ? this.done(() => space.write(address, bytes)) : BAD_ADDRESS;
  }

  private setPoint(isWanted: boolean, kind: PointKind, start: number, length: number): string {
    if (length === 0 || start + length > 2 ** 48 || (kind.endsWith('break') && start % 4 !== 0)) return INVALID;
    return this.done(() => this.target.points.set({ kind, start, end: start + length }, isWanted));
  }

  /** Each thread takes the first action that names it, or that names no thread. */
  private resume(texts: readonly string[]): undefined {
    const actions = texts.map((text): Action & { thread?: Thread } => {
      const [, verb, digits = '0', start, end, id] = text.match(/^([cs]|[CS](\w\w)|r(\w+),(\w+))(?::(.+))?$/) ?? [];
      const signal = fromGdbSignal(numberOf(digits));
      if (!verb || signal < 0) throw new PacketError('there is no such action');
      const range = start ? { start: addressOf(start), end: addressOf(end) } : undefined;
      return { isStep: /^[sr]/i.test(verb), range, signal, thread: this.thread(id) };
    });
    this.target.resume((thread) => actions.find((action) => (action.thread ?? thread) === thread));
  }

  private kill(wantsAnswer: boolean): string | undefined {
    this.isAttached = false;
    this.target.kill();
    return wantsAnswer ? 'OK' : undefined;
  }
}
