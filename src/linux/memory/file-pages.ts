import { alignUp, PAGE_SIZE, pageOf, type Span } from '../../core/addresses.js';
import { Backing } from '../../core/memory/backing.js';
import type { ByteString } from '../byte-string.js';

/** The pages of a file, which all its mappings in all processes share. */
export abstract class FilePages extends Backing {
  /** As those of an `OpenFile`. */
  abstract readonly identity: string;
  abstract readonly path: ByteString;

  /** Comes before a span of it is mapped. False if it cannot give those pages. */
  offers(_span: Span): boolean {
    return true;
  }

  /** Follows a change of the file's size. What is cut off is gone, even from the page that it shares with the rest. */
  resize(size: number): void {
    const old = this.size;
    this.size = size;
    if (size >= old) return;
    for (const copier of this.copiers) copier.forgetCopies(this, alignUp(size));
    this.discard(alignUp(size), Infinity);
    if (size % PAGE_SIZE !== 0) this.cutPage(size);
  }

  /** Zeroes the rest of the page in which the file now ends. */
  protected abstract cutPage(size: number): void;

  protected zeroWithinPage(start: number, end: number): void {
    if (start < end && this.owns(pageOf(start))) this.write(new Uint8Array(end - start), start);
  }
}
