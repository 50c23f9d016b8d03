// The C library's allocation functions, on a guarded heap.
import { alignUp, untagged, WRITE } from '../../core/addresses.js';
import type { Block, GuardedHeap } from './guarded-heap.js';

export interface Request {
  readonly heap: GuardedHeap;
  allocate(size: bigint, alignment?: bigint): Block | undefined;
  /** The block at a pointer. Nothing, if the pointer is the guest's own allocator's, or is wrong. */
  blockAt(pointer: bigint): Block | undefined;
  free(block: Block): void;
  /** A block to move another to, which may take all the memory that is left. */
  reallocate(size: bigint): Block | undefined;
}

/** With no result, the guest's own function runs, and so it is that one which sets `errno`. */
type Serve = (request: Request, a: bigint, b: bigint, c: bigint) => number | undefined;

const aligned: Serve = ({ allocate }, alignment, size) => allocate(size, alignment)?.start;
const paged: Serve = ({ allocate }, size) => allocate(BigInt(alignUp(Number(size))))?.start;

const free: Serve = (request, pointer) => {
  const block = request.blockAt(pointer);
  if (block) request.free(block);
  return block || pointer === 0n ? 0 : undefined;
};

/** It always moves the block, so that a pointer to the old one is caught. */
const realloc: Serve = (request, pointer, size) => {
  if (pointer === 0n) return request.allocate(size)?.start;
  const old = request.blockAt(pointer);
  if (!old) return undefined;
  const block = size === 0n ? undefined : request.reallocate(size);
  if (!block && size !== 0n) return 0;
  const { space } = request.heap;
  if (block) space.write(block.start, space.read(old.start, Math.min(old.size, block.size)));
  request.free(old);
  return block?.start ?? 0;
};

export const ALLOCATOR: Readonly<Record<string, Serve>> = {
  malloc: ({ allocate }, size) => allocate(size)?.start,
  calloc: ({ allocate }, count, size) => allocate(count * size)?.start,
  valloc: ({ allocate }, size) => allocate(size)?.start,
  pvalloc: paged,
  memalign: aligned,
  aligned_alloc: aligned,
  posix_memalign({ allocate, heap }, result, alignment, size) {
    const isSound = alignment >= 8n && heap.space.allows(untagged(result), 8, WRITE);
    const block = isSound ? allocate(size, alignment) : undefined;
    if (block) heap.space.write(untagged(result), new Uint8Array(BigUint64Array.of(BigInt(block.start)).buffer));
    return block && 0;
  },
  realloc,
  free,
  free_sized: free,
  free_aligned_sized: free,
  malloc_usable_size: ({ blockAt }, pointer) => blockAt(pointer)?.size,
};
