/** CNTVCT_EL0, when it ticks once an instruction. */
export class InstructionClock {
  /** What a restore or the embedder has moved it by. */
  private offset = 0n;

  constructor(private readonly run: { readonly instructions: number }) {}

  get value(): bigint {
    return BigInt.asUintN(64, BigInt(this.run.instructions) + this.offset);
  }

  set value(value: bigint) {
    this.offset = value - BigInt(this.run.instructions);
  }
}
