// The architecture lets a core choose how the three stages share the work, and what the registers hold in between.
// These are QEMU's choices. The prologue works up to the first page boundary, the main stage leaves less than a page,
// and the registers follow Arm's option A: going forwards, the addresses are of the ends and the count is negative.
import { signed, unsigned } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { ZR } from '../../src/core/layout.js';
import { type Memory, PAGE_SIZE } from '../../src/core/memory.js';
import { Trap } from '../../src/core/trap.js';
import { type MEMORY_OPERATION_FORMATS, STAGE } from '../../src/isa/base/memory-operations.js';
import type { Instruction } from '../../src/isa/instruction.js';
import type { Semantics } from '../semantics.js';

const PAGE = BigInt(PAGE_SIZE);
const CARRY = 2;
/** Longer counts saturate. */
const LONGEST = { cpy: 2n ** 55n - 1n, cpyf: 2n ** 63n - 1n, set: 2n ** 63n - 1n };
/** No run of plain memory is longer. */
const LONGEST_HOST_COPY = 2n ** 31n;

type Operation = Instruction<keyof typeof LONGEST>;

const least = (x: bigint, y: bigint): bigint => (x < y ? x : y);

const locate = (memory: Memory, address: bigint, bytes: number, isWrite: boolean): number =>
  memory.locate(Number(signed(address, 32)), Number(signed(address >> 32n, 32)), bytes, isWrite);

/** What is left of a copy or a fill. Going backwards, `to` and `from` are the addresses past the next byte. */
class Work {
  constructor(
    private readonly memory: Memory,
    private readonly op: Operation['op'],
    private readonly isForward: boolean,
    private to: bigint,
    /** For a fill, the value. */
    private from: bigint,
    public left: bigint,
  ) {}

  /** The distance to the first page boundary, of either address, that lies beyond so many bytes. */
  boundaryAfter(bytes: bigint): bigint {
    const within = (address: bigint): bigint => PAGE - (((this.isForward ? address : -address) + bytes) & (PAGE - 1n));
    return bytes + (this.op === 'set' ? within(this.to) : least(within(this.to), within(this.from)));
  }

  /** Throws the fault that the next bytes would raise. */
  check(bytes: bigint): void {
    if (this.op !== 'set') this.memory.check(this.start(this.from, bytes), Number(bytes), 'read');
    this.memory.check(this.start(this.to, bytes), Number(bytes), 'write');
  }

  /** Does so many bytes: at once if they are plain memory, else by pages, and bytes where even a page is not. */
  do(bytes: bigint): void {
    if (bytes === 0n || (bytes <= LONGEST_HOST_COPY && !this.overtakes(bytes) && this.tryOnHost(bytes))) return;
    for (const end = this.left - bytes; this.left > end; ) {
      const piece = least(this.left - end, this.boundaryAfter(0n));
      if (!this.tryOnHost(piece)) for (let count = piece; count > 0n; count--) this.doByte();
    }
  }

  /** Whether a forward copy would read what it has written, so that the size of its pieces shows. */
  private overtakes(bytes: bigint): boolean {
    return this.op === 'cpyf' && unsigned(this.to - this.from - 1n, 56) < bytes;
  }

  private start(address: bigint, bytes: bigint): bigint {
    return unsigned(this.isForward ? address : address - bytes, 64);
  }

  private tryOnHost(bytes: bigint): boolean {
    const { memory, op } = this;
    const size = Number(bytes);
    const source = op === 'set' ? 0 : locate(memory, this.start(this.from, bytes), size, false);
    const target = source < 0 ? -1 : locate(memory, this.start(this.to, bytes), size, true);
    if (target < 0) return false;
    if (op === 'set') memory.bytes.fill(Number(this.from & 255n), target, target + size);
    else memory.bytes.copyWithin(target, source, source + size);
    this.advance(bytes);
    return true;
  }

  private doByte(): void {
    const { memory } = this;
    // A read of a device must not be lost to a write that faults.
    this.check(1n);
    memory.store(this.start(this.to, 1n), 1, this.op === 'set' ? this.from : memory.load(this.start(this.from, 1n), 1));
    this.advance(1n);
  }

  private advance(bytes: bigint): void {
    const step = this.isForward ? bytes : -bytes;
    this.to += step;
    if (this.op !== 'set') this.from += step;
    this.left -= bytes;
  }
}

function prologue({ x, memory }: Cpu, { op, d, m, n }: Operation): void {
  const [to, from, size] = [x[d], x[m], least(x[n], LONGEST[op])];
  const isForward = !(
    op === 'cpy' &&
    unsigned(from, 56) < unsigned(to, 56) &&
    unsigned(to, 56) < unsigned(from + size, 56)
  );
  const work = new Work(memory, op, isForward, isForward ? to : to + size, isForward ? from : from + size, size);
  const bytes = least(size, work.boundaryAfter(0n));
  work.check(bytes);
  work.do(bytes);
  if (isForward) x[d] = to + size;
  if (isForward && op !== 'set') x[m] = from + size;
  x[n] = isForward ? -work.left : work.left;
}

/** A fault leaves the count at what is still to do, so running the instruction again resumes it. */
function laterStage({ x, memory, nzcv }: Cpu, { op, d, m, n, part }: Operation): void {
  const count = signed(x[n], 64);
  if (count === 0n) return;
  if (nzcv & CARRY) throw new Trap({ kind: 'undefined', why: 'the flags are not as its prologue leaves them' });
  const isForward = op !== 'cpy' || count < 0n;
  const left = isForward ? unsigned(-count, 64) : count;
  const work = new Work(memory, op, isForward, x[d] + count, op === 'set' ? x[m] : x[m] + count, left);
  if (part === STAGE.MAIN && left < PAGE) return;
  try {
    work.do(part === STAGE.EPILOGUE ? left : op === 'set' ? left & -PAGE : work.boundaryAfter(left - PAGE));
  } finally {
    x[n] = isForward ? -work.left : work.left;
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
