import { NZCV_OFFSET, P_OFFSET, P_STRIDE, X_OFFSET, Z_OFFSET, Z_STRIDE, ZR } from '../../src/core/layout.js';
import { add, multiply, shiftLeft, splitOffset } from '../ir/arithmetic.js';
import { field, join, load, or, sealed } from '../ir/bits.js';
import { equal, select, TRUE } from '../ir/conditions.js';
import { type Node, newSpace, type Place, type Space } from '../ir/node.js';
import { constant, ONE, within, ZERO } from '../ir/ranges.js';
import type { Vector, Write } from '../ir/transaction.js';
import { FLAG_KINDS, type FlagKind } from '../runtime/flags.js';
import {
  DISCARDED,
  FLAG_KIND,
  FLAG_OPERANDS,
  isVectorOffset,
  pOffset,
  SHADOW,
  TESTED_MASK,
  TESTED_RESULT,
  zOffset,
} from '../runtime/scratch.js';
import { ArrayVector } from './array-vector.js';

/** A register's number. In a closure it is read at run time. */
export type Register = number | Node | ArrayVector;

/** What set the flags. A plain NZCV is `x`; a predicate's mask and result are `x` and `y`. */
export interface FlagSource {
  readonly kind: FlagKind;
  readonly x: Node;
  readonly y: Node;
}

/** The predicate of `bits` bits in which every element of a size is true. */
export const allElements = (size: number, bits: number): bigint =>
  ((1n << BigInt(bits)) - 1n) / ((1n << BigInt(size / 8)) - 1n);

export const write = (place: Place, bytes: number, value: Node, condition: Node = TRUE): Write => ({
  place,
  bytes,
  value,
  condition,
});

const operandBytes = (kind: FlagKind): number => (kind.endsWith('64') ? 8 : 4);

/** The registers during a transaction: what it has written so far, over what the CPU held when it began. */
export class PendingRegisters {
  readonly space: Space = newSpace('registers');
  readonly general: Map<Register, Node> = new Map();
  readonly vectors: Map<Register, Vector> = new Map();
  readonly predicates: Map<Register, Node> = new Map();
  /** Writes to the scratch space, and to elements that are picked at run time. They follow the lanes' writes. */
  readonly others: Write[] = [];
  flags: FlagSource | undefined = undefined;
  /** The offsets of the vectors and predicates whose old values were read. */
  readonly read: Set<number> = new Set();
  private readonly narrowed: Map<Register, Node> = new Map();
  private readonly vectorBase: Node;
  private readonly predicateBase: Node;

  constructor(
    /** How many bits of each vector the transaction handles at a time, and which piece it is at. */
    readonly pieceBits: number,
    readonly piece: Node | undefined,
    /** Whether a Z register can have bits above its V register. */
    private readonly hasUpperBits: boolean,
  ) {
    this.vectorBase = piece ? multiply(piece, constant(pieceBits / 8)) : ZERO;
    this.predicateBase = piece ? multiply(piece, constant(pieceBits / 64)) : ZERO;
  }

  at(offset: number, base: Node = ZERO): Place {
    return { space: this.space, base, offset, isIndexed: false };
  }

  private inBank(start: number, stride: number, n: Register, base: Node): Place {
    if (n instanceof ArrayVector) return this.at(n.offset, add(n.base, base));
    return typeof n === 'number'
      ? this.at(start + n * stride, base)
      : this.at(start, add(multiply(n, constant(stride)), base));
  }

  private lane(n: Register, byte: number): Place {
    if (n instanceof ArrayVector)
      return this.at(
        n.offset + n.distanceOf(byte),
        add(n.base, multiply(this.vectorBase, constant(n.column ? Z_STRIDE : 1))),
      );
    return this.inBank(Z_OFFSET + byte, Z_STRIDE, n, this.vectorBase);
  }

  /** A scalar in the CPU's state. */
  scalar(offset: number, bytes: number): Node {
    return load(this.at(offset), bytes, 'register');
  }

  x(n: Register): Node {
    if (n === ZR) return ZERO;
    return this.general.get(n) ?? this.narrowed.get(n) ?? load(this.inBank(X_OFFSET, 8, n, ZERO), 8, 'register');
  }

  /** From here on, a guard vouches that a general register has this value, whose range is smaller. */
  narrow(n: Register, value: Node): void {
    (this.general.has(n) ? this.general : this.narrowed).set(n, value);
  }

  element(n: Register, index: number, size: number): Node {
    const vector = this.vectors.get(n);
    if (!vector) {
      if (typeof n === 'number') this.read.add(zOffset(n));
      return load(this.lane(n, (index * size) / 8), size / 8);
    }
    const first = Math.floor((index * size) / vector.size);
    if (size > vector.size) return join(vector.elements.slice(first, first + size / vector.size), vector.size);
    const part = field(vector.elements[first] ?? ZERO, (index * size) % vector.size, size);
    return size < vector.size ? sealed(part) : part;
  }

  private indexed(n: Register, base: Node): Place {
    return { ...this.inBank(Z_OFFSET, Z_STRIDE, n, base), isIndexed: true };
  }

  placeAt(n: Register, index: Node, size: number): Place {
    return this.indexed(n, multiply(field(index, 0, Math.log2((8 * Z_STRIDE) / size)), constant(size / 8)));
  }

  /** The register must not have been written in this transaction. A read may stray into its neighbours. */
  elementAt(n: Register, index: Node, size: number): Node {
    const [rest, offset] = splitOffset(index);
    const base = add(multiply(rest, constant(size / 8)), constant((offset * size) / 8));
    const isNear = base.min >= -Z_STRIDE && base.max < 2 * Z_STRIDE;
    return load(isNear ? this.indexed(n, base) : this.placeAt(n, index, size), size / 8);
  }

  /** The current piece of the predicate at an offset. */
  storedPredicate(offset: number): Node {
    return load(this.at(offset, this.predicateBase), this.pieceBits / 64);
  }

  p(n: Register): Node {
    const value = this.predicates.get(n);
    if (!value && typeof n === 'number') this.read.add(pOffset(n));
    return value ?? load(this.inBank(P_OFFSET, P_STRIDE, n, this.predicateBase), this.pieceBits / 64);
  }

  /** The predicate must not have been written in this transaction. */
  counter(n: Register): Node {
    if (typeof n === 'number') this.read.add(pOffset(n));
    return load(this.inBank(P_OFFSET, P_STRIDE, n, ZERO), 2);
  }

  /** The flags as an earlier transaction left them. */
  storedFlags(kind: FlagKind): FlagSource {
    if (kind === 'predicate')
      return { kind, x: this.storedPredicate(TESTED_MASK), y: this.storedPredicate(TESTED_RESULT) };
    if (kind === 'plain') return { kind, x: within(this.scalar(NZCV_OFFSET, 4), 0, 15), y: ZERO };
    const bytes = operandBytes(kind);
    return { kind, x: this.scalar(FLAG_OPERANDS, bytes), y: this.scalar(FLAG_OPERANDS + 8, bytes) };
  }

  /** Whether a vector's new value is zero above bit 127, so that one test can stand in for storing those zeros. */
  private isNarrow({ size, elements }: Vector): boolean {
    return this.hasUpperBits && !this.piece && size * elements.length <= 128;
  }

  /** A bit for each Z register that was written, and is narrow or is not. */
  maskOf(isNarrow: boolean): Node {
    let mask = ZERO;
    for (const [n, vector] of this.hasUpperBits ? this.vectors : [])
      if (!(n instanceof ArrayVector) && this.isNarrow(vector) === isNarrow)
        mask = or(mask, shiftLeft(ONE, typeof n === 'number' ? constant(n) : n));
    return field(mask, 0, 32);
  }

  /** The offsets of the vectors and predicates that it changes, and whose old values its instructions need. */
  get overwritten(): number[] {
    const offsets = [
      ...[...this.vectors.keys()].flatMap((n) => (typeof n === 'number' ? zOffset(n) : [])),
      ...[...this.predicates.keys()].map((n) => pOffset(n as number)),
    ];
    const tested = this.flags?.kind === 'predicate' ? [TESTED_MASK, TESTED_RESULT] : [];
    return [...offsets.filter((offset) => this.read.has(offset)), ...tested];
  }

  /** Copies the current piece of a vector or predicate to its shadow. */
  shadowWrites(offset: number): Write[] {
    if (!isVectorOffset(offset))
      return [write(this.at(offset + SHADOW, this.predicateBase), this.pieceBits / 64, this.storedPredicate(offset))];
    return Array.from({ length: this.pieceBits / 64 }, (_, index) =>
      write(
        this.at(offset + SHADOW + 8 * index, this.vectorBase),
        8,
        load(this.at(offset + 8 * index, this.vectorBase), 8),
      ),
    );
  }

  laneWrites(): Write[] {
    const writes: Write[] = [];
    for (const [n, vector] of this.vectors) {
      const { size, elements } = vector;
      const count = n instanceof ArrayVector ? elements.length : (this.isNarrow(vector) ? 128 : this.pieceBits) / size;
      for (let index = 0; index < count; index++)
        writes.push(write(this.lane(n, (index * size) / 8), size / 8, elements[index] ?? ZERO));
    }
    return writes;
  }

  predicateWrites(): Write[] {
    const { flags, predicateBase } = this;
    const bytes = this.pieceBits / 64;
    const writes: Write[] = [];
    for (const [n, value] of this.predicates)
      writes.push(write(this.inBank(P_OFFSET, P_STRIDE, n, predicateBase), bytes, value));
    if (flags?.kind === 'predicate')
      writes.push(
        write(this.at(TESTED_MASK, predicateBase), bytes, flags.x),
        write(this.at(TESTED_RESULT, predicateBase), bytes, flags.y),
      );
    return writes;
  }

  /** The general registers and the flags. `knownFlags` is what `FLAG_KIND` holds already. */
  scalarWrites(knownFlags: FlagKind | undefined): Write[] {
    const writes = [...this.others];
    if (this.flags) {
      const { kind, x, y } = this.flags;
      if (kind !== knownFlags) writes.push(write(this.at(FLAG_KIND), 4, constant(FLAG_KINDS.indexOf(kind))));
      if (kind === 'plain') writes.push(write(this.at(NZCV_OFFSET), 4, field(x, 0, 4)));
      else if (kind !== 'predicate')
        writes.push(
          write(this.at(FLAG_OPERANDS), operandBytes(kind), x),
          write(this.at(FLAG_OPERANDS + 8), operandBytes(kind), y),
        );
    }
    for (const [n, value] of this.general) {
      const row =
        typeof n === 'number'
          ? n
          : select(equal(n as Node, constant(ZR)), constant((DISCARDED - X_OFFSET) / 8), n as Node);
      writes.push(write(this.inBank(X_OFFSET, 8, row, ZERO), 8, value));
    }
    return writes;
  }
}
