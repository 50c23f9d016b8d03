import * as fs from 'node:fs';
import type { ByteString } from '../byte-string.js';
import { attempt, fail } from '../errno.js';
import { type FileChange, type FileStatus, type HostFile, kindOf, O, S } from '../host.js';
import { call, OWN_PROC, raw, statusOf, tryCall } from './call.js';
import { setTimes } from './times.js';
import { allocate } from './tools.js';
import { WasiDescriptor } from './wasi.js';

/** These have the same values on every Linux that Node runs on. Node has no names for them. */
const [HOST_PATH, HOST_TMPFILE] = [O.PATH, O.TMPFILE];
const ZEROS_AT_ONCE = 1 << 20;

/** The host's flags for a guest's. A file never blocks, so that a wait for a pipe or terminal can be interrupted. */
export function hostFlags(flags: number): number {
  const names = ['CREAT', 'EXCL', 'TRUNC', 'APPEND', 'DIRECTORY', 'NOFOLLOW', 'DSYNC', 'SYNC'] as const;
  const linuxOnly = OWN_PROC ? flags & (HOST_PATH | HOST_TMPFILE | O.NOATIME) : flags & O.TMPFILE ? fail('ENOTSUP') : 0;
  const always = (flags & O.ACCMODE) | fs.constants.O_NOCTTY | fs.constants.O_NONBLOCK | linuxOnly;
  return names.reduce((all, name) => (flags & O[name] ? all | fs.constants[`O_${name}`] : all), always);
}

/** What a host's file needs from the rest of svejit. */
export interface Surroundings {
  warn(message: string): void;
  /** Wraps a descriptor that was opened with some of the guest's flags. */
  adopt(fd: number, flags: number, path?: ByteString): NodeFile;
}

/** A file, directory or device of the host's that has a position. Streams build on it. */
export class NodeFile implements HostFile {
  shared: { position: number } | undefined;
  /** Other processes have it too. */
  isInherited = false;
  /** Other openings of the file, by their flags. Node cannot change the flags of one. */
  private readonly twins = new Map<number, number>();
  /** Without /proc, a file is known by the path that it had. */
  private readonly firstPath: ByteString | undefined;

  constructor(
    protected readonly around: Surroundings,
    readonly fd: number,
    /** The guest's flags that it was opened with. */
    protected readonly flags: number,
    path?: ByteString,
  ) {
    this.firstPath = OWN_PROC || !path ? undefined : tryCall(() => fs.realpathSync.native(raw(path), 'latin1'));
  }

  read(into: Uint8Array, position?: number): number {
    return call(() => fs.readSync(this.fd, into, 0, into.length, position ?? null));
  }

  write(bytes: Uint8Array, position?: number): number {
    const fd = this.withAppending(false);
    if (fd === this.fd || position !== undefined || !this.shared) return writeTo(fd, bytes, position);
    const count = writeTo(fd, bytes, this.shared.position);
    this.shared.position += count;
    return count;
  }

  append(bytes: Uint8Array): number {
    const fd = this.withAppending(true);
    const count = writeTo(fd, bytes);
    if (fd !== this.fd && this.shared) this.shared.position = this.status().size;
    return count;
  }

  status(): FileStatus {
    return statusOf(call(() => fs.fstatSync(this.fd, { bigint: true })));
  }

  truncate(size: number): void {
    call(() => fs.ftruncateSync(this.fd, size));
  }

  /** Truncating to a size could cut off what another process has just appended, so zeros are appended instead. */
  extend(size: number): void {
    const missing = (): number => size - this.status().size;
    const fd = attempt(() => this.withAppending(true));
    if (fd === undefined) {
      // Without a name it cannot be opened again, by us or by others.
      if (this.status().nlink > 0) fail('ENOTSUP');
      this.truncate(size);
      return;
    }
    if (missing() > ZEROS_AT_ONCE && allocate(this.location(), size - missing(), size)) return;
    const position = this.shared?.position;
    const zeros = new Uint8Array(Math.max(Math.min(missing(), ZEROS_AT_ONCE), 0));
    for (let left = missing(); left > 0 && zeros.length > 0; left = missing()) writeTo(fd, zeros.subarray(0, left));
    if (this.shared && fd === this.fd) Object.assign(this.shared, { position });
  }

  change(change: FileChange): void {
    const { fd, around } = this;
    if ('mode' in change) call(() => fs.fchmodSync(fd, change.mode));
    else if ('uid' in change) call(() => fs.fchownSync(fd, change.uid, change.gid));
    else {
      const set = (atime: string, mtime: string): void => fs.futimesSync(fd, atime, mtime);
      const path = attempt(() => this.location());
      setTimes({ path, follow: true, status: () => this.status(), set }, change.times, change.isNow, around.warn);
    }
  }

  flush(): void {
    call(() => fs.fsyncSync(this.fd));
  }

  name(): ByteString {
    return OWN_PROC ? call(() => fs.readlinkSync(this.location(), 'latin1')) : this.location();
  }

  location(): ByteString {
    if (OWN_PROC) return `${OWN_PROC}/fd/${this.fd}`;
    // A path that has come to name another file must not be used in its place.
    const path = this.firstPath ?? fail('ENOENT');
    return tryCall(() => fs.lstatSync(raw(path), { bigint: true }).ino) === this.status().ino ? path : fail('ENOENT');
  }

  reopen(flags: number): HostFile {
    const path = OWN_PROC || this.firstPath ? this.location() : `/dev/fd/${this.fd}`;
    return this.around.adopt(
      call(() => fs.openSync(raw(path), hostFlags(flags & ~O.NOFOLLOW))),
      flags,
      path,
    );
  }

  /** From now on the host keeps the position, so that other processes with this descriptor move it too. */
  share(): void {
    const { fd, around } = this;
    let wasi: WasiDescriptor | undefined;
    const seek = (offset: number, isRelative: boolean): number => {
      wasi ??= WasiDescriptor.of(fd);
      if (!wasi) around.warn('this Node cannot seek in a file that other processes have open; the program got ESPIPE');
      return wasi ? (wasi.seek(offset, isRelative) ?? fail('EINVAL')) : fail('ESPIPE');
    };
    // Most programs only ask where they are, and this is quicker than loading WASI.
    const tell = (): number => (wasi || !OWN_PROC ? seek(0, true) : (descriptorInfo(fd)?.position ?? seek(0, true)));
    this.shared ??= {
      get position() {
        return tell();
      },
      set position(position) {
        if (wasi || position !== tell()) seek(position, false);
      },
    };
  }

  /** A descriptor for a host program, to which the guest has given some flags and a position. */
  lend(flags: number, position: number): { fd: number; isTemporary?: boolean } {
    const fd = this.withAppending((flags & O.APPEND) !== 0);
    if (!this.shared && !(flags & O.PATH) && kindOf(this.status()) !== S.DIRECTORY) {
      this.share();
      Object.assign(this.shared ?? {}, { position });
    }
    if (fd !== this.fd) WasiDescriptor.of(fd)?.seek(position, false);
    return { fd };
  }

  close(): void {
    for (const fd of this.twins.values()) tryCall(() => fs.closeSync(fd));
    call(() => fs.closeSync(this.fd));
    // The next file to be opened must not become a standard stream, which Node would write its errors to.
    if (this.fd <= 2) fs.openSync('/dev/null', 'r+');
  }

  protected twin(flags: number): number {
    const fd = this.twins.get(flags) ?? call(() => fs.openSync(raw(this.location()), hostFlags(flags)));
    this.twins.set(flags, fd);
    return fd;
  }

  private withAppending(appends: boolean): number {
    const flags = (this.flags & (O.ACCMODE | O.DSYNC | O.SYNC)) | (appends ? O.APPEND : 0);
    return appends === ((this.flags & O.APPEND) !== 0) ? this.fd : this.twin(flags);
  }
}

export const writeTo = (fd: number, bytes: Uint8Array, position?: number): number =>
  call(() => fs.writeSync(fd, bytes, 0, bytes.length, position ?? null));

/** The position and the guest's flags of one of svejit's descriptors, where the host tells them. */
export function descriptorInfo(fd: number): { position: number; flags: number } | undefined {
  const text = OWN_PROC && tryCall(() => fs.readFileSync(`${OWN_PROC}/fdinfo/${fd}`, 'utf8'));
  const [, position, flags] = text?.match(/^pos:\s*(\d+)\s+flags:\s*(\d+)/) ?? [];
  const known = O.ACCMODE | O.APPEND | O.NONBLOCK | O.DSYNC | O.PATH;
  return flags === undefined ? undefined : { position: Number(position), flags: Number.parseInt(flags, 8) & known };
}
