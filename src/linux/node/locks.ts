// Node cannot lock a file. So each svejit process announces its locks as empty files in a folder that all of them read.
import * as fs from 'node:fs';
import { now } from '../../core/clock.js';
import { fail } from '../errno.js';
import { type Claim, collide, type HostLocks } from '../host.js';
import { OWN_PROC, readText, tryCall } from './call.js';

/** The number is the version of the names' format. No variable changes the place, since all processes must agree. */
const FOLDER_NAME = 'svejit-locks-1';
const PLACES = ['/dev/shm', '/tmp'];
const MAX_TRIES = 200;
/** Linux takes milliseconds to list its own locks, so a file that had none is not looked for again so soon. */
const MILLISECONDS_BETWEEN_LISTINGS = 1000;

/** A name's fields: the file, the holder's process, the lock, and whether the holder has got it or only wants it. */
const NAME = /^(\d+:\d+)_(\d+)_(\d+)_(flock|fcntl)_([rw])_([^_]+)_([^_]+)_(-?\d+)_(held|wanted)$/;

/** When a process started, which tells it from a later one with its pid. Nothing if it has ended. */
function startOf(pid: number): string | undefined {
  if (OWN_PROC) {
    const fields = readText(`/proc/${pid}/stat`)?.replace(/.*\) /s, '').split(' ');
    if (fields) return /[ZX]/.test(fields[0]) ? undefined : fields[19];
  }
  try {
    process.kill(pid, 0);
    return '0';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? '0' : undefined;
  }
}

/** The locks that other programs hold on a file. */
function nativeLocks(file: string): Claim[] {
  const [device, inode] = file.split(':').map(BigInt);
  const numbers = [(device >> 8n) & 0xfffn, (device & 0xffn) | ((device >> 12n) & 0xffffff00n)];
  const name = `${numbers.map((number) => number.toString(16).padStart(2, '0')).join(':')}:${inode}`;
  return (readText('/proc/locks') ?? '').split('\n').flatMap((line) => {
    const [, family, , type, pid, place, first, last] = line.split(/ +/);
    if (place !== name || !/FLOCK|POSIX|OFDLCK/.test(family)) return [];
    const range = { start: Number(first), end: last === 'EOF' ? Infinity : Number(last) + 1 };
    return {
      family: family === 'FLOCK' ? 'flock' : 'fcntl',
      isExclusive: type === 'WRITE',
      pid: Number(pid),
      ...range,
    };
  });
}

/** The locks of other svejit processes, and as far as they can be seen, of other programs. */
export class NodeLocks implements HostLocks {
  private readonly holder = `${process.pid}_${startOf(process.pid)}`;
  private readonly names = new Map<string, readonly string[]>();
  private readonly listedAt = new Map<string, number>();
  private folder: string | undefined;
  private isTidy = false;

  constructor(private readonly warn: (message: string) => void) {}

  obstacle(file: string, wanted: Claim): Claim | undefined {
    return this.rivals(file, wanted).find(({ isHeld }) => isHeld) ?? this.nativeObstacle(file, wanted);
  }

  /** New locks are announced before old ones are withdrawn, so that nobody sees a gap. */
  publish(file: string, held: readonly Claim[], wanted?: Claim): Claim | undefined {
    const old = this.names.get(file) ?? [];
    const names = [...new Set(held.map((claim) => this.nameOf(file, claim, 'held')))];
    const isNew = wanted && !old.includes(this.nameOf(file, wanted, 'held'));
    const obstacle = isNew ? (this.nativeObstacle(file, wanted) ?? this.compete(file, wanted)) : undefined;
    if (obstacle) return obstacle;
    for (const name of names) if (!old.includes(name)) this.announce(name);
    for (const name of old) if (!names.includes(name)) this.withdraw(name);
    if (isNew) this.withdraw(this.nameOf(file, wanted, 'wanted'));
    if (names.length > 0) this.names.set(file, names);
    else this.names.delete(file);
    return undefined;
  }

  /** Says that it wants a lock, and then looks. Of two that do so at once, at least one sees the other, and backs off. */
  private compete(file: string, wanted: Claim): Claim | undefined {
    const name = this.nameOf(file, wanted, 'wanted');
    for (let tries = 1; ; tries++) {
      this.announce(name);
      const rivals = this.rivals(file, wanted);
      if (rivals.length === 0) return undefined;
      this.withdraw(name);
      const obstacle = rivals.find(({ isHeld }) => isHeld || tries === MAX_TRIES);
      if (obstacle) return obstacle;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Math.random());
    }
  }

  /** A listing is no snapshot, so one that finds nothing is made again: a lock may have changed its name meanwhile. */
  private rivals(file: string, wanted: Claim, isLastLook: boolean = false): (Claim & { isHeld: boolean })[] {
    const rivals = (tryCall(() => fs.readdirSync(this.place())) ?? this.refuse()).flatMap((name) => {
      const [, identity, holder, started, family, type, start, end, pid, state] = NAME.exec(name) ?? [];
      if (!identity || `${holder}_${started}` === this.holder) return [];
      const range = { start: Number(start), end: Number(end), pid: Number(pid) };
      const claim = {
        family: family as Claim['family'],
        isExclusive: type === 'w',
        ...range,
        isHeld: state === 'held',
      };
      const isInTheWay = identity === file && collide(claim, wanted);
      // The first listing also clears away what the dead have left on other files.
      if (!isInTheWay && this.isTidy) return [];
      if ([started, '0'].includes(startOf(Number(holder)) ?? '')) return isInTheWay ? [claim] : [];
      this.withdraw(name);
      return [];
    });
    this.isTidy = true;
    return rivals.length > 0 || isLastLook ? rivals : this.rivals(file, wanted, true);
  }

  private nativeObstacle(file: string, wanted: Claim): Claim | undefined {
    if (!OWN_PROC || now() < (this.listedAt.get(file) ?? -Infinity) + MILLISECONDS_BETWEEN_LISTINGS) return undefined;
    const locks = nativeLocks(file);
    if (locks.length === 0) this.listedAt.set(file, now());
    else
      this.warn("a program that is not svejit locks a file that this one locks too, and cannot see this one's locks");
    return locks.find((lock) => collide(lock, wanted));
  }

  private nameOf(file: string, { family, isExclusive, start, end, pid }: Claim, state: string): string {
    return [file, this.holder, family, isExclusive ? 'w' : 'r', start, end, pid, state].join('_');
  }

  private announce(name: string): void {
    if (tryCall(() => fs.closeSync(fs.openSync(`${this.place()}/${name}`, 'wx')) ?? true) === undefined) this.refuse();
  }

  private withdraw(name: string): void {
    tryCall(() => fs.unlinkSync(`${this.place()}/${name}`));
  }

  private place(): string {
    if (this.folder) return this.folder;
    const folder = `${PLACES.find((place) => fs.existsSync(place))}/${FOLDER_NAME}`;
    tryCall(() => {
      fs.mkdirSync(folder);
      fs.chmodSync(folder, 0o1777);
    });
    this.folder = tryCall(() => fs.lstatSync(folder).isDirectory()) ? folder : this.refuse();
    return this.folder;
  }

  private refuse(): never {
    this.warn(`file locks need the folder ${FOLDER_NAME} in ${PLACES.join(' or ')}; the program got ENOLCK`);
    return fail('ENOLCK');
  }
}
