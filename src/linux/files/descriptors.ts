import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { type DirectoryEntry, type HostFile, kindOf, O, POLL, S } from '../host.js';
import type { WaitQueue } from '../wait-queue.js';

/** One opening of a file, which descriptors and mappings hold. */
export class OpenFile {
  readonly kind: number;
  /** The same for every opening of one file. */
  readonly identity: string;
  /** A directory's entries, as they were when reading began. */
  entries: readonly DirectoryEntry[] | undefined;
  /** How often a guest has tried to read or write it. */
  transfers = 0;
  /** Called when nothing holds it any more. */
  onRelease: (() => void) | undefined;
  /** Woken then too, for the epolls that have it. */
  closing: WaitQueue | undefined;
  private ownPosition = 0;
  private holders = 0;

  constructor(
    readonly file: HostFile,
    public flags: number,
    /** The path by which the guest opened it, or what /proc calls a file that has none. */
    readonly label: ByteString = '',
  ) {
    const status = file.status();
    this.kind = kindOf(status);
    this.identity = `${status.dev}:${status.ino}`;
  }

  /** What it is called now. */
  get path(): ByteString {
    return attempt(() => this.file.name?.()) ?? this.label;
  }

  get isHeld(): boolean {
    return this.holders > 0;
  }

  /** The files that svejit makes up are all on device 0. */
  get isOnHost(): boolean {
    return !this.identity.startsWith('0:');
  }

  get isSeekable(): boolean {
    return this.kind === S.REGULAR || this.kind === S.DIRECTORY || this.kind === S.BLOCK;
  }

  get position(): number {
    return this.file.shared?.position ?? this.ownPosition;
  }

  set position(position: number) {
    if (this.file.shared) this.file.shared.position = position;
    else this.ownPosition = position;
  }

  allows(toWrite: boolean): boolean {
    const mode = this.flags & O.ACCMODE;
    return !(this.flags & O.PATH) && (mode === O.RDWR || mode === (toWrite ? O.WRONLY : O.RDONLY));
  }

  /** With a position, they leave the file's own as it is. */
  read(into: Uint8Array, position?: number): number {
    return this.transfer((at) => this.file.read(into, at), position);
  }

  write(bytes: Uint8Array, position?: number, appends: boolean = (this.flags & O.APPEND) !== 0): number {
    const { file } = this;
    if (!(appends && this.isSeekable)) return this.transfer((at) => file.write(bytes, at), position);
    const count = file.append ? file.append(bytes) : file.write(bytes, file.status().size);
    if (position === undefined && !file.shared) this.ownPosition = file.status().size;
    return count;
  }

  /** Those of some `POLL` events that hold, with errors and hang-ups whether or not they are wanted. */
  events(wanted: number): number {
    const { file } = this;
    if (this.isSeekable || !file.poll) return wanted & (POLL.IN | POLL.OUT);
    const [mayRead, mayWrite] = [this.allows(false), this.allows(true)];
    const reading = mayRead && (wanted & ~POLL.OUT || !mayWrite) ? file.poll(false) : 0;
    const writing = mayWrite && (wanted & POLL.OUT || !mayRead) ? file.poll(true) : 0;
    return (reading | writing) & (wanted | POLL.ERR | POLL.HUP);
  }

  queues(): readonly WaitQueue[] {
    return this.file.queues?.() ?? [];
  }

  hold(): this {
    this.holders++;
    return this;
  }

  release(): void {
    if (--this.holders > 0) return;
    this.onRelease?.();
    this.closing?.wake();
    this.file.close?.();
  }

  private transfer(move: (position?: number) => number, position?: number): number {
    if (position !== undefined || !this.isSeekable || this.file.shared) return move(position);
    const count = move(this.ownPosition);
    this.ownPosition += count;
    return count;
  }
}

interface Descriptor {
  readonly open: OpenFile;
  closesOnExec: boolean;
}

export class Descriptors {
  private readonly table = new Map<number, Descriptor>();
  /** A bit for each descriptor that is in use, 32 to a word, and a number below which all are. */
  private used: number[] = [];
  private lowestFree = 0;

  constructor(
    /** All descriptors are below this. */
    readonly limit: () => number,
    private readonly onClose: (open: OpenFile) => void,
  ) {}

  get numbers(): number[] {
    return [...this.table.keys()].sort((a, b) => a - b);
  }

  /** Those in a range, in no order. */
  between(first: number, last: number): number[] {
    const count = last - first + 1;
    const candidates =
      count < this.table.size ? Array.from({ length: count }, (_, at) => first + at) : this.table.keys();
    return [...candidates].filter((fd) => first <= fd && fd <= last && this.table.has(fd));
  }

  descriptor(fd: number): Descriptor {
    return this.table.get(fd) ?? fail('EBADF');
  }

  find(fd: number): OpenFile | undefined {
    return this.table.get(fd)?.open;
  }

  get(fd: number): OpenFile {
    return this.descriptor(fd).open;
  }

  /** The file, if it is open for reading or writing as asked. */
  usable(fd: number, toWrite: boolean): OpenFile {
    const open = this.get(fd);
    return open.allows(toWrite) ? open : fail('EBADF');
  }

  firstFree(from: number = 0): number {
    let fd = Math.max(from, this.lowestFree);
    while (this.table.has(fd)) fd = this.used[fd >> 5] === -1 ? (fd | 31) + 1 : fd + 1;
    if (from <= this.lowestFree) this.lowestFree = fd;
    return fd < this.limit() ? fd : fail('EMFILE');
  }

  /** Of the flags, only O_CLOEXEC counts. */
  add(open: OpenFile, flags: number, fd: number = this.firstFree()): number {
    open.hold();
    if (this.table.has(fd)) attempt(() => this.close(fd));
    this.table.set(fd, { open, closesOnExec: Boolean(flags & O.CLOEXEC) });
    this.used[fd >> 5] |= 1 << (fd & 31);
    return fd;
  }

  inherit(parent: Descriptors): void {
    this.used = parent.used.slice();
    for (const [fd, { open, closesOnExec }] of parent.table) this.table.set(fd, { open: open.hold(), closesOnExec });
  }

  close(fd: number): void {
    const open = this.get(fd);
    this.table.delete(fd);
    this.used[fd >> 5] &= ~(1 << (fd & 31));
    this.lowestFree = Math.min(this.lowestFree, fd);
    this.onClose(open);
    open.release();
  }

  closeAll(test: (descriptor: Descriptor) => boolean = () => true): void {
    for (const [fd, descriptor] of this.table) if (test(descriptor)) attempt(() => this.close(fd));
  }
}
