import { clipped, type Span, sizeOf } from '../../core/addresses.js';
import { type Claim, collide, type HostLocks } from '../host.js';

/** What is left of some spans outside a range. */
const without = <Item extends Span>(spans: readonly Item[], { start, end }: Span): Item[] =>
  spans.flatMap((span) => [clipped(span, 0, start), clipped(span, end, Infinity)]).filter((span) => sizeOf(span) > 0);

/** A process owns the locks of F_SETLK, and an open file the others. */
export interface Lock extends Claim {
  readonly owner: object;
}

/** The locks of all guests, by the identity of their files. */
export class Locks {
  /** The owner that each waiting owner waits for. */
  readonly waits: Map<object, object> = new Map();
  private readonly held = new Map<string, readonly Lock[]>();

  constructor(private readonly outside: () => HostLocks | undefined) {}

  isHeld(file: string, owner?: object): boolean {
    return this.held.get(file)?.some((lock) => lock.owner === (owner ?? lock.owner)) ?? false;
  }

  obstacle(file: string, wanted: Lock): Claim | undefined {
    return this.guestObstacle(file, wanted) ?? this.outsideOf(file)?.obstacle(file, wanted);
  }

  /** Takes a lock in place of whatever its owner held there, or gives what is in the way. */
  acquire(file: string, wanted: Lock): Claim | Lock | undefined {
    const obstacle = this.guestObstacle(file, wanted);
    if (obstacle) return obstacle;
    const rest = this.allBut(file, wanted);
    const joins = (lock: Lock): boolean =>
      isSameOwner(lock, wanted) &&
      lock.isExclusive === wanted.isExclusive &&
      (lock.end === wanted.start || lock.start === wanted.end);
    const edges = [wanted, ...rest.filter(joins)].flatMap(({ start, end }) => [start, end]);
    const joined = { ...wanted, start: Math.min(...edges), end: Math.max(...edges) };
    return this.change(file, [...rest.filter((lock) => !joins(lock)), joined], joined);
  }

  release(file: string, range: Lock): void {
    this.change(file, this.allBut(file, range));
  }

  releaseAll(file: string, owner: object): void {
    const rest = this.held.get(file)?.filter((lock) => lock.owner !== owner);
    if (rest) this.change(file, rest);
  }

  /** Whether an owner's waiting for another would close a ring. */
  wouldDeadlock(owner: object, other: object): boolean {
    let next: object | undefined = other;
    for (let steps = 0; next && next !== owner && steps <= this.waits.size; steps++) next = this.waits.get(next);
    return next === owner;
  }

  /** Files that exist only in memory have the device 0. */
  private outsideOf(file: string): HostLocks | undefined {
    return file.startsWith('0:') ? undefined : this.outside();
  }

  private guestObstacle(file: string, wanted: Lock): Lock | undefined {
    return this.held.get(file)?.find((lock) => lock.owner !== wanted.owner && collide(lock, wanted));
  }

  private allBut(file: string, range: Lock): Lock[] {
    return (this.held.get(file) ?? []).flatMap((lock) => (isSameOwner(lock, range) ? without([lock], range) : lock));
  }

  private change(file: string, locks: readonly Lock[], wanted?: Lock): Claim | undefined {
    const obstacle = this.outsideOf(file)?.publish(file, locks, wanted);
    if (obstacle) return obstacle;
    if (locks.length > 0) this.held.set(file, locks);
    else this.held.delete(file);
    return undefined;
  }
}

const isSameOwner = (a: Lock, b: Lock): boolean => a.owner === b.owner && a.family === b.family;
