import { createHash } from 'node:crypto';

/** A stream of numbers that depends only on its key. */
export class Random {
  readonly #state: Int32Array;

  constructor(...key: (string | number)[]) {
    this.#state = new Int32Array(Uint8Array.from(createHash('sha256').update(key.join(' ')).digest()).buffer);
  }

  /** 32 bits from Marsaglia's xorshift128, multiplied so that the low bits are as good as the high ones. */
  word(): number {
    const state = this.#state;
    const oldest = state[0] ^ (state[0] << 11);
    state.copyWithin(0, 1, 4);
    state[3] ^= (state[3] >>> 19) ^ oldest ^ (oldest >>> 8);
    return Math.imul(state[3], 0x9e3779b1) >>> 0;
  }

  below(limit: number): number {
    return Math.floor((this.word() / 2 ** 32) * limit);
  }

  between(lowest: number, highest: number): number {
    return lowest + this.below(highest - lowest + 1);
  }

  oneIn(chances: number): boolean {
    return this.below(chances) === 0;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** Up to 64 bits. */
  bits(count: number): bigint {
    return BigInt.asUintN(count, (BigInt(this.word()) << 32n) | BigInt(this.word()));
  }
}
