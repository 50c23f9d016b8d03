import { READ, WRITE } from '../core/addresses.js';
import type { Executor } from '../machine/executor.js';
import type { Remove } from '../machine/run/hook-list.js';
import type { Stop } from '../machine/run/stop.js';

/** The most that one element of an access spans. */
const WIDEST_ACCESS = 16;

export type PointKind = 'swbreak' | 'hwbreak' | 'watch' | 'rwatch' | 'awatch';

const WATCHED: Readonly<Partial<Record<PointKind, number>>> = { watch: WRITE, rwatch: READ, awatch: READ | WRITE };

/** A breakpoint or a watchpoint. */
export interface Point {
  readonly kind: PointKind;
  readonly start: number;
  readonly end: number;
}

/** Those that GDB has set. */
export class Points {
  private readonly points = new Map<string, Point & { readonly remove: Remove }>();

  constructor(private readonly executor: Executor) {}

  set(point: Point, isWanted: boolean): void {
    const { kind, start, end } = point;
    const { executor } = this;
    const [key, rights] = [`${kind} ${start} ${end}`, WATCHED[kind]];
    this.points.get(key)?.remove();
    this.points.delete(key);
    if (!isWanted) return;
    this.points.set(key, {
      ...point,
      remove: rights ? executor.addWatch({ start, end }, rights) : executor.addBreakpoint(start),
    });
  }

  clear(): void {
    for (const point of [...this.points.values()]) this.set(point, false);
  }

  /** On Arm a watchpoint stops before the access, so GDB takes its watchpoints out and steps. Here that step has been made. */
  isSteppingOver(hit: Point | undefined): boolean {
    return hit !== undefined && hit.kind in WATCHED && ![...this.points.values()].some(({ kind }) => WATCHED[kind]);
  }

  at({ reason, pc, address = 0, access }: Stop): Point | undefined {
    const points = [...this.points.values()];
    if (reason === 'breakpoint') return points.find(({ kind, start }) => !WATCHED[kind] && start === pc);
    if (reason !== 'watchpoint') return undefined;
    const [point] = points
      .filter(({ kind }) => (WATCHED[kind] ?? 0) & (access === 'read' ? READ : WRITE))
      .filter(({ start, end }) => address < end && start < address + WIDEST_ACCESS)
      .sort((a, b) => a.start - b.start);
    return point && { ...point, start: Math.max(point.start, address) };
  }
}
