// The architecture lets a core choose how the three stages share the work, and what the registers hold in between.
// These are QEMU's choices. The prologue works up to the first page boundary, the main stage leaves less than a page,
// and the registers follow Arm's option A: going forwards, the addresses are of the ends and the count is negative.

import { alignDown, PAGE_SIZE, untagged } from '../../src/core/addresses.js';
import { signed, unsigned } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { ZR } from '../../src/core/layout.js';
import type { Memory } from '../../src/core/memory/memory.js';
import { Trap } from '../../src/core/trap.js';
import { type MEMORY_OPERATION_FORMATS, STAGE } from '../../src/isa/base/memory-operations.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { Semantics } from '../semantics.js';

const CARRY = 2;
/** Longer counts saturate. */
const LONGEST = { cpy: 2n ** 55n - 1n, cpyf: 2n ** 63n - 1n, set: 2n ** 63n - 1n };
/** No run of plain memory is longer. */
const LONGEST_HOST_COPY = 2 ** 31;

type Operation = Instruction<keyof typeof LONGEST>;

const locate = (memory: Memory, address: number, bytes: number, isWrite: boolean): number =>
  memory.locate(address | 0, Math.floor(address / 2 ** 32), bytes, isWrite);

/** A copy or a fill under way. Its counts are numbers, for speed: memory ends long before they would be inexact. */
class Work {
  done = 0;
  private readonly to: number;
  private readonly from: number;

  /** Going backwards, the pointers are past the first byte to do. For a fill, `source` is the value. */
  constructor(
    private readonly memory: Memory,
    private readonly op: Operation['op'],
    private readonly isForward: boolean,
    private readonly target: bigint,
    private readonly source: bigint,
  ) {
    this.to = untagged(target);
    this.from = op === 'set' ? this.to : untagged(source);
  }

  /** How many bytes are done at the first page boundary, of either address, that lies beyond so many. */
  boundaryAfter(bytes: number): number {
    const sign = this.isForward ? 1 : -1;
    const [to, from] = [(sign * this.to + bytes) & (PAGE_SIZE - 1), (sign * this.from + bytes) & (PAGE_SIZE - 1)];
    return bytes + PAGE_SIZE - Math.max(to, from);
  }

  /** Goes on until so many bytes are done: at once if they are plain memory, and otherwise by pages. */
  reach(end: number): void {
    const bytes = end - this.done;
    // A forward copy that reads what it has written shows the size of its pieces.
    const overtakes = this.op === 'cpyf' && this.from < this.to && this.to <= this.from + bytes;
    if (bytes === 0 || (bytes <= LONGEST_HOST_COPY && !overtakes && this.tryOnHost(bytes))) return;
    while (this.done < end) {
      const piece = Math.min(end, this.boundaryAfter(this.done)) - this.done;
      if (!this.tryOnHost(piece)) this.doBytes(piece);
    }
  }

  /** Where the next bytes start, from the pointers. */
  private offsetOf(bytes: number): number {
    return this.isForward ? this.done : -this.done - bytes;
  }

  private tryOnHost(bytes: number): boolean {
    const { memory, op } = this;
    const offset = this.offsetOf(bytes);
    const source = op === 'set' ? undefined : locate(memory, this.from + offset, bytes, false);
    const target = source === 0 ? 0 : locate(memory, this.to + offset, bytes, true);
    if (target === 0) return false;
    if (source === undefined) memory.arena.bytes.fill(Number(this.source & 255n), target, target + bytes);
    else memory.arena.bytes.copyWithin(target, source, source + bytes);
    this.done += bytes;
    return true;
  }

  /** For devices, watches, code and faults. A fault comes before any byte of the piece is touched. */
  private doBytes(bytes: number): void {
    const { memory, op, source, target } = this;
    const next = (pointer: bigint, count: number): bigint => unsigned(pointer + BigInt(this.offsetOf(count)), 64);
    if (op !== 'set') memory.check(next(source, bytes), bytes, 'read');
    memory.check(next(target, bytes), bytes, 'write');
    for (const end = this.done + bytes; this.done < end; this.done++) {
      memory.store(next(target, 1), 1, op === 'set' ? source : memory.load(next(source, 1), 1));
    }
  }
}

function prologue({ x, memory }: Cpu, { op, d, m, n }: Operation): void {
  const [to, from, size] = [x[d], x[m], x[n] < LONGEST[op] ? x[n] : LONGEST[op]];
  const isForward =
    op !== 'cpy' || unsigned(to, 56) <= unsigned(from, 56) || unsigned(from + size, 56) <= unsigned(to, 56);
  const work = new Work(memory, op, isForward, isForward ? to : to + size, isForward ? from : from + size);
  work.reach(Math.min(Number(size), work.boundaryAfter(0)));
  if (isForward) x[d] = to + size;
  if (isForward && op !== 'set') x[m] = from + size;
  x[n] = isForward ? BigInt(work.done) - size : size - BigInt(work.done);
}

/** A fault leaves the count at what is still to do, so running the instruction again resumes it. */
function laterStage({ x, memory, nzcv }: Cpu, { op, d, m, n, part }: Operation): void {
  if (x[n] === 0n) return;
  if (nzcv & CARRY) throw new Trap({ kind: 'undefined', why: 'the flags are not as its prologue leaves them' });
  const count = signed(x[n], 64);
  const isForward = op !== 'cpy' || count < 0n;
  const left = Number(isForward ? unsigned(-count, 64) : count);
  if (part === STAGE.MAIN && left < PAGE_SIZE) return;
  const work = new Work(memory, op, isForward, x[d] + count, op === 'set' ? x[m] : x[m] + count);
  try {
    if (part === STAGE.EPILOGUE) work.reach(left);
    else work.reach(op === 'set' ? alignDown(left) : work.boundaryAfter(left - PAGE_SIZE));
  } finally {
    x[n] = count + BigInt(isForward ? work.done : -work.done);
  }
}

export const MEMORY_OPERATION_SEMANTICS: Semantics<typeof MEMORY_OPERATION_FORMATS> = {
  memoryOperation(cpu, instruction) {
    if (instruction.n === ZR) throw new Trap({ kind: 'undefined', why: 'its count cannot be xzr' });
    if (instruction.part !== STAGE.PROLOGUE) return laterStage(cpu, instruction);
    prologue(cpu, instruction);
    cpu.nzcv = 0;
  },
};
