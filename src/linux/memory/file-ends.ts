import type { Memory } from '../../core/memory.js';
import { alignUp, type Rights, rightsText, type Span, without } from '../../core/memory-map.js';
import type { FileMapping } from './shared-files.js';

/** Pages that have no rights for now, and those that the guest gave them. */
interface Closed extends Span {
  readonly rights: Rights;
}

/** Closes the pages of shared mappings that lie past their files' ends, so that an access faults and is not lost. */
export class FileEnds {
  private closed: readonly Closed[] = [];

  constructor(private readonly memory: Memory) {}

  inherit(parent: FileEnds): void {
    this.closed = parent.closed;
  }

  /** The rights that the guest gave a page, if it is closed. */
  rightsAt(address: number): Rights | undefined {
    return this.closed.find(({ start, end }) => start <= address && address < end)?.rights;
  }

  /** Opens and closes a mapping's pages to suit its file's present size. */
  follow({ start, end, offset, open }: FileMapping): void {
    const edge = Math.min(start + alignUp(Math.max(open.file.status().size - offset, 0)), end);
    this.open({ start, end: edge });
    for (const region of edge < end ? this.memory.layout.overlapping(edge, end) : []) {
      const part = { start: Math.max(edge, region.start), end: Math.min(end, region.end) };
      const rights = rightsText(region.rights);
      if (rights === '') continue;
      this.forget(part);
      this.closed = [...this.closed, { ...part, rights }];
      this.memory.protect(part.start, part.end - part.start, '');
    }
  }

  open(range: Span): void {
    for (const part of this.closed) {
      const [start, end] = [Math.max(part.start, range.start), Math.min(part.end, range.end)];
      if (start < end) this.memory.protect(start, end - start, part.rights);
    }
    this.forget(range);
  }

  forget(range: Span): void {
    if (range.start < range.end) this.closed = without(this.closed, range);
  }
}
