import { type Keyed, SpanTree } from '../../core/memory/span-tree.js';
import { type Claim, collide, type HostLocks } from '../host.js';
import { WaitQueue } from '../wait-queue.js';

/** A process owns the locks of F_SETLK, and an open file the others. */
export interface Lock extends Claim {
  readonly owner: object;
}

/** A lock in a tree. The tree's numbers cannot hold every offset, so its span is a little wider than the lock. */
interface Entry extends Keyed {
  readonly lock: Lock;
}

const around = ({ start, end }: Claim): Keyed => ({ start: Number(start), end: Number(end) * (1 + 2 ** -52) + 1 });

const isSameOwner = (a: Lock, b: Lock): boolean => a.owner === b.owner && a.family === b.family;

const overlap = (a: Claim, b: Claim): boolean => a.start < b.end && b.start < a.end;

/** What is left of a lock outside a range. */
const without = (lock: Lock, { start, end }: Claim): Lock[] =>
  [
    { ...lock, end: start },
    { ...lock, start: end },
  ].filter((part) => part.start < part.end);

interface LockedFile {
  readonly tree: SpanTree<Entry>;
  readonly byOwner: Map<object, Set<Entry>>;
  /** Woken when a lock on it ends. */
  readonly queue: WaitQueue;
}

/** The locks of all guests, by the identity of their files. */
export class Locks {
  /** The owner that each waiting owner waits for. */
  readonly waits: Map<object, object> = new Map();
  private readonly files = new Map<string, LockedFile>();
  private serial = 0;

  constructor(private readonly outside: () => HostLocks | undefined) {}

  isHeld(file: string): boolean {
    return this.files.has(file);
  }

  queuesOf(file: string): WaitQueue[] {
    const queue = this.files.get(file)?.queue;
    return queue ? [queue] : [];
  }

  obstacle(file: string, wanted: Lock): Claim | undefined {
    return obstacleAmong(this.near(file, wanted), wanted) ?? this.outsideOf(file)?.obstacle(file, wanted);
  }

  /** Takes a lock in place of whatever its owner held there, or gives what is in the way. */
  acquire(file: string, wanted: Lock): Claim | Lock | undefined {
    const near = this.near(file, wanted);
    const obstacle = obstacleAmong(near, wanted);
    if (obstacle) return obstacle;
    const replaced: Entry[] = [];
    const remains: Lock[] = [];
    let { start, end } = wanted;
    let isCovered = false;
    for (const entry of near) {
      const { lock } = entry;
      const joins = lock.isExclusive === wanted.isExclusive && lock.start <= wanted.end && wanted.start <= lock.end;
      if (!isSameOwner(lock, wanted) || !(joins || overlap(lock, wanted))) continue;
      replaced.push(entry);
      isCovered ||= (joins || lock.isExclusive) && lock.start <= wanted.start && wanted.end <= lock.end;
      if (joins && lock.start < start) start = lock.start;
      if (joins && lock.end > end) end = lock.end;
      if (!joins) remains.push(...without(lock, wanted));
    }
    return this.change(file, [...remains, { ...wanted, start, end }], replaced, isCovered ? undefined : wanted);
  }

  release(file: string, range: Lock): void {
    const cut = this.near(file, range).filter(({ lock }) => isSameOwner(lock, range) && overlap(lock, range));
    const remains = cut.flatMap(({ lock }) => without(lock, range));
    if (cut.length > 0) this.change(file, remains, cut);
  }

  releaseAll(file: string, owner: object): void {
    const entries = this.files.get(file)?.byOwner.get(owner);
    if (entries) this.change(file, [], [...entries]);
  }

  /** Whether an owner's waiting for another would close a ring. */
  wouldDeadlock(owner: object, other: object): boolean {
    let next: object | undefined = other;
    for (let steps = 0; next && next !== owner && steps <= this.waits.size; steps++) next = this.waits.get(next);
    return next === owner;
  }

  /** Files that exist only in memory have the device 0. */
  outsideOf(file: string): HostLocks | undefined {
    return file.startsWith('0:') ? undefined : this.outside();
  }

  /** All the locks that overlap or touch a range, and perhaps a few more. */
  private near(file: string, range: Claim): Entry[] {
    const { start, end } = around(range);
    return this.files.get(file)?.tree.overlapping(start, end) ?? [];
  }

  private change(file: string, added: readonly Lock[], removed: readonly Entry[], wanted?: Lock): Claim | undefined {
    const ended = removed.map(({ lock }) => lock);
    const obstacle = this.outsideOf(file)?.publish(file, added, ended, wanted);
    if (obstacle) return obstacle;
    const locked: LockedFile = this.files.get(file) ?? {
      tree: new SpanTree(),
      byOwner: new Map(),
      queue: new WaitQueue(),
    };
    const { tree, byOwner, queue } = locked;
    for (const entry of removed) {
      const own = byOwner.get(entry.lock.owner);
      tree.delete(entry);
      if (own?.delete(entry) && own.size === 0) byOwner.delete(entry.lock.owner);
    }
    for (const lock of added) {
      const entry = { ...around(lock), serial: this.serial++, lock };
      tree.add(entry);
      byOwner.set(lock.owner, (byOwner.get(lock.owner) ?? new Set()).add(entry));
    }
    if (tree.isEmpty) this.files.delete(file);
    else this.files.set(file, locked);
    if (removed.length > 0) queue.wake();
    return undefined;
  }
}

const obstacleAmong = (entries: readonly Entry[], wanted: Lock): Lock | undefined =>
  entries.find(({ lock }) => lock.owner !== wanted.owner && collide(lock, wanted))?.lock;
