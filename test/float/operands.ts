// Operands that sit where rounding goes wrong: ties and near ties, cancellation, and both ends of the range.

import { AH, DN, FIZ, FZ, FZ16, IXC, ROUNDING_SHIFT, UFC } from '../../src/core/float-control.js';
import { divide, type FloatFormat, multiply, negate } from '../../src/softfloat/index.js';

export class Adversary {
  constructor(
    private readonly format: FloatFormat,
    private state: number,
  ) {}

  below(limit: number) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d) >>> 0;
    return Math.floor((mixed / 2 ** 32) * limit);
  }

  pick<Item>(...items: Item[]) {
    return items[this.below(items.length)];
  }

  fpcr() {
    const flushing = this.pick(0, 0, FZ, FZ16, FZ | FZ16) | this.pick(0, 0, 0, FIZ);
    return (this.pick(0, 0, 0, 1, 2, 3) << ROUNDING_SHIFT) | flushing | this.pick(0, DN) | this.pick(0, AH);
  }

  fpsr() {
    return this.pick(0, IXC, IXC, UFC, IXC | UFC, IXC | UFC);
  }

  private fraction() {
    const { fractionBits } = this.format;
    const place = () => 1n << BigInt(this.below(fractionBits));
    const noise = (BigInt(this.below(2 ** 26)) << 26n) | BigInt(this.below(2 ** 26));
    const patterns = [
      0n,
      noise,
      noise,
      noise & -place(),
      place(),
      place() | place(),
      place() - 1n,
      -place(),
      ~place(),
      -1n,
    ];
    return BigInt.asUintN(fractionBits, this.pick(...patterns));
  }

  private number(exponent: number, fraction = this.fraction()) {
    const { bias, fractionBits, signBit } = this.format;
    const biased = Math.max(0, Math.min(exponent + bias, 2 * bias));
    return this.pick(0n, signBit) | (BigInt(biased) << BigInt(fractionBits)) | fraction;
  }

  private exponentOf(bits: bigint) {
    return Number((bits & this.format.infinity) >> BigInt(this.format.fractionBits)) - this.format.bias;
  }

  private nudged(bits: bigint) {
    return BigInt.asUintN(this.format.bits, bits + BigInt(this.pick(0, 0, 1, -1, 2, -2)));
  }

  any() {
    const { bias, infinity, defaultNaN, signBit } = this.format;
    if (this.below(12) === 0) {
      return (
        this.pick(0n, signBit) |
        this.pick(0n, 0n, 0n, infinity, defaultNaN | this.fraction(), infinity | this.fraction())
      );
    }
    const centre = this.pick(0, 0, 0, 0, bias, -bias, bias >> 1, -bias >> 1, this.below(2 * bias) - bias);
    return this.number(centre + this.below(7) - 3);
  }

  /** A number to add to another: one that nearly cancels it, or that starts near its last place or a double's. */
  private partner(bits: bigint) {
    const precision = this.format.fractionBits + 1;
    if (this.below(4) === 0) return this.nudged(negate(this.format, bits));
    const gap = this.pick(0, precision, precision, 2 * precision, 53, 106, this.below(3 * precision));
    return this.number(this.exponentOf(bits) + this.pick(gap, -gap) + this.below(3) - 1);
  }

  /** Operands of a multiply-add whose result misses a tie by less than a double can show. */
  private nearTie() {
    const { fractionBits, quietBit } = this.format;
    const step = BigInt(1 + this.below(7));
    const x = this.number(0, step);
    return this.pick(
      [x, this.number(-1, 2n * (quietBit - step)), this.number(fractionBits + 1)],
      [x, this.number(0, quietBit), this.number(-120)],
    );
  }

  /** Two operands, and an addend for their product. */
  triple() {
    if (this.below(6) === 0) return this.nearTie();
    const { format } = this;
    const quietly = { fpcr: 0, fpsr: 0 };
    const x = this.any();
    const edge = this.pick(2n * format.quietBit, 1n, format.largest, this.number(this.below(5), 0n));
    const y = this.pick(
      () => this.any(),
      () => this.partner(x),
      () => this.nudged(divide(quietly, format, edge, x)),
      () => this.nudged(divide(quietly, format, x, edge)),
    )();
    const addend = this.below(5) === 0 ? this.any() : this.partner(multiply(quietly, format, x, y));
    return [x, y, addend];
  }
}
