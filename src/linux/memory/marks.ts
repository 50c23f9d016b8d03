import { type Span, sizeOf } from '../../core/addresses.js';
import type { AddressSpace } from '../../core/memory/address-space.js';
import { SpanTree } from '../../core/memory/span-tree.js';

/** Pages may be locked, or left out of a child, or be zeros there. */
const MARKS = ['locked', 'unforked', 'wiped'] as const;
type Mark = (typeof MARKS)[number];

const total = (spans: readonly Span[]): number => spans.reduce((sum, span) => sum + sizeOf(span), 0);

/** What `mlock` and `madvise` have said of a process's pages. */
export class Marks {
  lockedBytes = 0;
  locksNewMappings = false;
  private readonly trees = {
    locked: new SpanTree<Span>(),
    unforked: new SpanTree<Span>(),
    wiped: new SpanTree<Span>(),
  };

  bytesIn(mark: Mark, { start, end }: Span): number {
    return total(this.trees[mark].within(start, end));
  }

  set(mark: Mark, { start, end }: Span, isOn: boolean): void {
    const old = total(this.trees[mark].cut(start, end));
    if (isOn && start < end) this.trees[mark].add({ start, end });
    if (mark === 'locked') this.lockedBytes += (isOn ? end - start : 0) - old;
  }

  /** Follows a new mapping, or the end of one. */
  reset(span: Span, isMapped: boolean): void {
    for (const mark of MARKS) this.set(mark, span, isMapped && mark === 'locked' && this.locksNewMappings);
  }

  /** Runs an action that moves or resizes a mapping, which keeps its marks. */
  carry(from: Span, to: Span, action: () => void): void {
    const kept = MARKS.filter((mark) => this.trees[mark].at(from.start));
    action();
    this.reset(from, false);
    for (const mark of MARKS) this.set(mark, to, kept.includes(mark));
  }

  /** Takes out of a child's copy of the memory what it is not to have, and gives the child's marks. */
  fork(space: AddressSpace): Marks {
    const marks = new Marks();
    for (const span of this.trees.wiped.overlapping()) {
      space.discard(span.start, span.end);
      marks.set('wiped', span, true);
    }
    for (const span of this.trees.unforked.overlapping()) {
      space.unmap(span.start, sizeOf(span));
      marks.reset(span, false);
    }
    return marks;
  }
}

export function marksOf(memory: { marks: Marks | undefined }): Marks {
  memory.marks ??= new Marks();
  return memory.marks;
}
