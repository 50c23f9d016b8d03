import { alignUp } from '../../core/addresses.js';
import type { Memory } from '../../core/memory/memory.js';
import { type Arrays, arrayWords, type Block } from './arrays.js';

/** Arrays that overlap or touch in one buffer. They share a copy, so that they overlap in the guest too. */
interface Group {
  readonly arrays: ArrayBufferView[];
  readonly buffer: ArrayBufferLike;
  readonly start: number;
  end: number;
}

function groupsOf(arrays: readonly ArrayBufferView[]): Group[] {
  const groups: Group[] = [];
  for (const array of arrays.toSorted((a, b) => a.byteOffset - b.byteOffset)) {
    const { buffer, byteOffset: start, byteLength } = array;
    const group = groups.find((other) => other.buffer === buffer && start <= other.end);
    if (group) {
      group.arrays.push(array);
      group.end = Math.max(group.end, start + byteLength);
    } else groups.push({ arrays: [array], buffer, start, end: start + byteLength });
  }
  return groups;
}

const elementSize = (array: ArrayBufferView): number => (array as Uint8Array).BYTES_PER_ELEMENT ?? 1;

/**
 * The plain arrays among one function's arguments. The arguments are written twice: first to learn which arrays they
 * hold, and again once those have been copied to guest memory.
 */
export class Copies {
  readonly wanted: ArrayBufferView[] = [];
  private addresses: ReadonlyMap<ArrayBufferView, number> | undefined = undefined;

  constructor(
    private readonly memory: Memory,
    private readonly arrays: Arrays,
  ) {}

  addressOf(array: ArrayBufferView): number {
    if (!this.addresses) this.wanted.push(array);
    return this.addresses?.get(array) ?? 0;
  }

  /** Makes a call with the wanted arrays in guest memory, and copies them back however it ends. */
  around<Result>(args: readonly unknown[], writeArguments: () => void, call: () => Result): Result {
    const { space } = this.memory;
    const placed: { bytes: Uint8Array; block: Block }[] = [];
    const addresses = new Map<ArrayBufferView, number>();
    try {
      for (const { arrays, buffer, start, end } of groupsOf(this.wanted.splice(0))) {
        const last = arrays.find(({ byteOffset, byteLength }) => byteOffset + byteLength === end) as ArrayBufferView;
        const describe = (): string =>
          `${args.includes(last) ? `argument ${args.indexOf(last) + 1}, ` : ''}${arrayWords(last)}`;
        const bytes = new Uint8Array(buffer, start, end - start);
        const block = this.arrays.map(alignUp(end, Math.max(...arrays.map(elementSize))) - start, true, describe);
        space.write(block.address, bytes);
        placed.push({ bytes, block });
        for (const array of arrays) addresses.set(array, block.address + array.byteOffset - start);
      }
      this.addresses = addresses;
      writeArguments();
      this.addresses = undefined;
      return call();
    } finally {
      this.addresses = undefined;
      for (const { bytes, block } of placed) {
        if (this.arrays.has(block) && space.isMapped(block.address, block.size)) space.readInto(bytes, block.address);
        this.arrays.unmap(block);
      }
    }
  }
}
