import { isSame, type PageCopy } from './memory-contents.js';
import { EXECUTE, MemoryMap, PAGE_SHIFT } from './memory-map.js';
import { Pages } from './memory-pages.js';

/** An address space while it is not in the buffer. */
export interface SavedSpace {
  readonly layout: MemoryMap;
  /** In order of address. */
  readonly pages: readonly PageCopy[];
}

function forEachPage({ regions }: MemoryMap, visit: (page: number) => void): void {
  for (const { start, end, shift, device } of regions) {
    if (device) continue;
    for (let page = (start + shift) >> PAGE_SHIFT; page < (end + shift) >> PAGE_SHIFT; page++) visit(page);
  }
}

/**
 * Lets several address spaces take turns in the one buffer, to which generated code is bound. What they have alike is
 * not moved, and code that they have alike keeps its translations.
 */
export class SwitchablePages extends Pages {
  /** A copy of the present address space. */
  saveSpace(): SavedSpace {
    const pages: PageCopy[] = [];
    forEachPage(this.layout, (page) => pages.push(this.contents.copy(page)));
    this.refreshAll(this.layout);
    return { layout: this.layout.copy(), pages };
  }

  /** Drops the present address space for a saved one, or for an empty one that `build` fills. */
  switchSpace(next: SavedSpace | (() => void)): void {
    const { onCodeChange, layout: old } = this;
    const code = Array.from(this.codePages, ([page, it]) => ({ ...it, copy: this.contents.copy(page) }));
    this.codePages.clear();
    this.onCodeChange = () => {};
    this.layout = typeof next === 'function' ? new MemoryMap(this.limit) : next.layout.copy();
    this.generation++;
    this.refreshAll(old);
    try {
      let index = 0;
      if (typeof next === 'function') next();
      else forEachPage(this.layout, (page) => this.contents.restore(page, next.pages[index++]));
    } finally {
      this.onCodeChange = onCodeChange;
      for (const { address, words, copy } of code) {
        const page = this.pageOfCode(address, copy);
        if (page === undefined) onCodeChange(address, address + 4 * words.length);
        else this.codePages.set(page, { address, words });
      }
      this.refreshAll(this.layout);
    }
  }

  /** The page of the buffer at an address, if it may be executed and holds what a copy does. */
  private pageOfCode(address: number, copy: PageCopy): number | undefined {
    const region = this.layout.at(address);
    if (!region || region.device || !(region.rights & EXECUTE)) return undefined;
    const page = (address + region.shift) >> PAGE_SHIFT;
    const found = this.contents.copy(page);
    return found === copy || (found && copy && isSame(found, copy)) ? page : undefined;
  }

  private refreshAll({ regions }: MemoryMap): void {
    for (const { start, end, shift, device } of regions) if (shift === 0 && !device) this.refresh(start, end);
  }
}
