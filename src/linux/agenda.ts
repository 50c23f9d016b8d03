interface Entry {
  readonly key: object;
  readonly time: number;
  readonly action: () => void;
  index: number;
}

/** What is to be done at later times on some clock. It is a binary heap, so what is not yet due costs nothing. */
export class Agenda {
  private readonly heap: Entry[] = [];
  private readonly entries = new Map<object, Entry>();

  constructor(readonly clock: () => number) {}

  /** When the first entry is due. */
  get next(): number {
    return this.heap.length > 0 ? this.heap[0].time : Infinity;
  }

  /** It takes the place of the entry with the same key. */
  set(key: object, time: number, action: () => void): void {
    this.delete(key);
    if (time === Infinity) return;
    const entry = { key, time, action, index: this.heap.length };
    this.entries.set(key, entry);
    this.heap.push(entry);
    this.settle(entry);
  }

  delete(key: object): void {
    const entry = this.entries.get(key);
    if (!entry) return;
    this.entries.delete(key);
    const last = this.heap.pop() as Entry;
    if (last === entry) return;
    this.put(last, entry.index);
    this.settle(last);
  }

  /** Entries that these actions make wait for the next call, even if they are due. */
  runDue(time: number): void {
    if (this.next > time) return;
    const due: Entry[] = [];
    while (this.next <= time) {
      due.push(this.heap[0]);
      this.delete(this.heap[0].key);
    }
    for (const { action } of due) action();
  }

  private put(entry: Entry, index: number): void {
    this.heap[index] = entry;
    entry.index = index;
  }

  /** Moves an entry up or down to where it belongs. */
  private settle(entry: Entry): void {
    const { heap } = this;
    for (;;) {
      const { index, time } = entry;
      const [above, left] = [(index - 1) >> 1, 2 * index + 1];
      const below = left + 1 < heap.length && heap[left + 1].time < heap[left].time ? left + 1 : left;
      const rises = index > 0 && time < heap[above].time;
      if (!rises && !(below < heap.length && heap[below].time < time)) return;
      const other = rises ? above : below;
      this.put(heap[other], index);
      this.put(entry, other);
    }
  }
}
