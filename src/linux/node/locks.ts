// Node cannot lock a file. So each svejit process announces its locks as empty files in a folder that all of them read.
import * as fs from 'node:fs';
import { now } from '../../core/clock.js';
import { fail } from '../errno.js';
import { type Claim, collide, END_OF_FILE, type HostFile, type HostLocks } from '../host.js';
import { OWN_PROC, readText, sleep, statisticsOf, tryCall } from './call.js';
import { NodeFile } from './file.js';
import { runTool } from './tools.js';

/** The number is the version of the names' format. No variable changes the place, since all processes must agree. */
const FOLDER_NAME = 'svejit-locks-1';
const PLACES = ['/dev/shm', '/tmp'];
const MAX_TRIES = 200;
/**
 * Each new lock needs a listing of the folder. So that this stays short, a process puts only so many names there, and
 * further ones in HOLDER/FILE below it, which it need not list itself.
 */
const MAX_NAMES_AT_THE_TOP = 16;
/** Linux takes milliseconds to list its own locks, so a file that had none is not looked for again so soon. */
const MILLISECONDS_BETWEEN_LISTINGS = 1000;

/** A name's fields: the file, the holder's process, the lock, and whether the holder has got it or only wants it. */
const NAME = /^(\d+:\d+)_((\d+)_(\d+)(?:-\w+)?)_(flock|fcntl)_([rw])_(\d+)_(\d+|Infinity)_(-?\d+)_(held|wanted)$/;
const HOLDER = /^(\d+)_(\d+)(?:-\w+)?$/;

/** When a process started, which tells it from a later one with its pid. Nothing if it has ended. */
function startOf(pid: number): string | undefined {
  if (OWN_PROC) {
    const fields = statisticsOf(pid);
    if (fields) return /[ZX]/.test(fields[3]) ? undefined : fields[22];
  }
  try {
    process.kill(pid, 0);
    return '0';
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM' ? '0' : undefined;
  }
}

const isAlive = (pid: string, started: string): boolean => [started, '0'].includes(startOf(Number(pid)) ?? '');

/** The locks in one of Linux's listings, perhaps only those on one file. */
function listedLocks(listing: string | undefined, file?: string): Claim[] {
  return (listing ?? '').split('\n').flatMap((line) => {
    const [, family, , type, pid, place, first, last] = line.replace(/^lock:\s*/, '').split(/ +/);
    if (!/FLOCK|POSIX|OFDLCK/.test(family) || place !== (file ?? place)) return [];
    return {
      family: family === 'FLOCK' ? 'flock' : 'fcntl',
      isExclusive: type === 'WRITE',
      pid: Number(pid),
      start: BigInt(first),
      end: last === 'EOF' ? END_OF_FILE : BigInt(last) + 1n,
    };
  });
}

/** The locks that other programs hold on a file. */
function nativeLocks(file: string): Claim[] {
  const [device, inode] = file.split(':').map(BigInt);
  const numbers = [(device >> 8n) & 0xfffn, (device & 0xffn) | ((device >> 12n) & 0xffffff00n)];
  const name = `${numbers.map((number) => number.toString(16).padStart(2, '0')).join(':')}:${inode}`;
  return listedLocks(readText('/proc/locks'), name);
}

/** Other users must be able to read it, whatever the guest's umask. */
function makeFolder(path: string, mode: number): void {
  tryCall(() => {
    fs.mkdirSync(path);
    fs.chmodSync(path, mode);
  });
}

const areAlike = (a: Claim, b: Claim): boolean =>
  a.family === b.family && a.pid === b.pid && a.start === b.start && a.end === b.end;

/** The locks of other svejit processes, and as far as they can be seen, of other programs. */
class NodeLocks implements HostLocks {
  private readonly holder: string;
  /** Our names, each with the folder that it is in, and how many locks have it. */
  private readonly names = new Map<string, { readonly folder: string; count: number }>();
  private namesAtTheTop = 0;
  private readonly listedAt = new Map<string, number>();
  private folder: string | undefined;
  private isTidy = false;

  /** One process of the host's may have many machines with libraries, in any of its threads, and each is a holder. */
  constructor(
    private readonly warn: (message: string) => void,
    isOneOfMany: boolean,
  ) {
    const machine = isOneOfMany ? `-${crypto.randomUUID().slice(-12)}` : '';
    this.holder = `${process.pid}_${startOf(process.pid)}${machine}`;
  }

  close(): void {
    for (const [name, known] of this.names) {
      known.count = 1;
      this.withdraw(name);
    }
  }

  obstacle(file: string, wanted: Claim): Claim | undefined {
    return this.rivals(file, wanted).find(({ isHeld }) => isHeld) ?? this.nativeObstacle(file, wanted);
  }

  /** New locks are announced before old ones are withdrawn, so that nobody sees a gap. */
  publish(file: string, added: readonly Claim[], removed: readonly Claim[], wanted?: Claim): Claim | undefined {
    const obstacle = wanted && (this.nativeObstacle(file, wanted) ?? this.compete(file, wanted));
    if (obstacle) return obstacle;
    for (const claim of added) this.announce(file, this.nameOf(file, claim, 'held'));
    for (const claim of removed) this.withdraw(this.nameOf(file, claim, 'held'));
    if (wanted) this.withdraw(this.nameOf(file, wanted, 'wanted'));
    return undefined;
  }

  inheritedBy(file: HostFile): Claim[] {
    const isKnown = OWN_PROC && file instanceof NodeFile && file.isInherited;
    return isKnown ? listedLocks(readText(`${OWN_PROC}/fdinfo/${file.fd}`)) : [];
  }

  weaken(file: HostFile, isKept: boolean): void {
    if (!runTool(['flock', isKept ? '-s' : '-u', '0'], (file as NodeFile).fd))
      this.warn("a lock that the program inherited stays as it is, since the host's flock could not change it");
  }

  /** Says that it wants a lock, and then looks. Of two that do so at once, at least one sees the other, and backs off. */
  private compete(file: string, wanted: Claim): Claim | undefined {
    const name = this.nameOf(file, wanted, 'wanted');
    for (let tries = 1; ; tries++) {
      this.announce(file, name);
      const rivals = this.rivals(file, wanted);
      if (rivals.length === 0) return undefined;
      this.withdraw(name);
      const obstacle = rivals.find(({ isHeld }) => isHeld || tries === MAX_TRIES);
      if (obstacle) return obstacle;
      sleep(Math.random());
    }
  }

  /** A listing is no snapshot, so one that finds nothing is made again: a lock may have changed its name meanwhile. */
  private rivals(file: string, wanted: Claim, isLastLook: boolean = false): (Claim & { isHeld: boolean })[] {
    const rivals = this.listing(file).flatMap((name) => {
      const [, identity, holder, hostPid, started, family, type, start, end, pid, state] = NAME.exec(name) ?? [];
      if (!identity || holder === this.holder) return [];
      const range = { start: BigInt(start), end: end === 'Infinity' ? END_OF_FILE : BigInt(end), pid: Number(pid) };
      const claim = {
        family: family as Claim['family'],
        isExclusive: type === 'w',
        ...range,
        isHeld: state === 'held',
      };
      const isInTheWay = identity === file && collide(claim, wanted);
      // The first listing also clears away what the dead have left on other files.
      if (!isInTheWay && this.isTidy) return [];
      if (isAlive(hostPid, started)) return isInTheWay ? [claim] : [];
      tryCall(() => fs.unlinkSync(`${this.place()}/${name}`));
      return [];
    });
    this.isTidy = true;
    return rivals.length > 0 || isLastLook ? rivals : this.rivals(file, wanted, true);
  }

  /** The names at the top, and those that other holders have below it for a file. */
  private listing(file: string): string[] {
    const place = this.place();
    return (tryCall(() => fs.readdirSync(place)) ?? this.refuse()).flatMap((name) => {
      const [, pid, started] = HOLDER.exec(name) ?? [];
      if (!pid || name === this.holder) return name;
      if (isAlive(pid, started)) return tryCall(() => fs.readdirSync(`${place}/${name}/${file}`)) ?? [];
      tryCall(() => fs.rmSync(`${place}/${name}`, { recursive: true }));
      return [];
    });
  }

  private nativeObstacle(file: string, wanted: Claim): Claim | undefined {
    if (!OWN_PROC || now() < (this.listedAt.get(file) ?? -Infinity) + MILLISECONDS_BETWEEN_LISTINGS) return undefined;
    const locks = nativeLocks(file);
    if (locks.length === 0) this.listedAt.set(file, now());
    for (const own of wanted.inherited ?? []) {
      const index = locks.findIndex((lock) => areAlike(lock, own));
      if (index >= 0) locks.splice(index, 1);
    }
    if (locks.length > 0)
      this.warn("a program that is not svejit locks a file that this one locks too, and cannot see this one's locks");
    return locks.find((lock) => collide(lock, wanted));
  }

  private nameOf(file: string, { family, isExclusive, start, end, pid }: Claim, state: string): string {
    const last = end === END_OF_FILE ? Infinity : end;
    return [file, this.holder, family, isExclusive ? 'w' : 'r', start, last, pid, state].join('_');
  }

  private announce(file: string, name: string): void {
    const known = this.names.get(name);
    if (known) {
      known.count++;
      return;
    }
    const place = this.place();
    const folder = this.namesAtTheTop < MAX_NAMES_AT_THE_TOP ? place : `${place}/${this.holder}/${file}`;
    if (folder !== place && !fs.existsSync(folder)) {
      makeFolder(`${place}/${this.holder}`, 0o755);
      makeFolder(folder, 0o755);
    }
    if (tryCall(() => fs.closeSync(fs.openSync(`${folder}/${name}`, 'wx')) ?? true) === undefined) this.refuse();
    if (folder === place) this.namesAtTheTop++;
    this.names.set(name, { folder, count: 1 });
  }

  private withdraw(name: string): void {
    const known = this.names.get(name);
    if (!known || --known.count > 0) return;
    const { folder } = known;
    this.names.delete(name);
    tryCall(() => fs.unlinkSync(`${folder}/${name}`));
    if (folder === this.folder) this.namesAtTheTop--;
    else if (this.names.size === this.namesAtTheTop)
      tryCall(() => fs.rmSync(`${this.folder}/${this.holder}`, { recursive: true }));
  }

  private place(): string {
    if (this.folder) return this.folder;
    const folder = `${PLACES.find((place) => fs.existsSync(place))}/${FOLDER_NAME}`;
    makeFolder(folder, 0o1777);
    this.folder = tryCall(() => fs.lstatSync(folder).isDirectory()) ? folder : this.refuse();
    return this.folder;
  }

  private refuse(): never {
    this.warn(`file locks need the folder ${FOLDER_NAME} in ${PLACES.join(' or ')}; the program got ENOLCK`);
    return fail('ENOLCK');
  }
}

export const nodeLocks = (warn: (message: string) => void, isOneOfMany: boolean): HostLocks =>
  new NodeLocks(warn, isOneOfMany);
