import { type Instruction, type OperandName, Operands, SCALABLE } from '../../src/isa/instruction.js';
import type { Library, Native } from '../templates/template.js';
import type { Caution } from '../transaction/context.js';
import type { Registers } from '../transaction/registers.js';
import type { Transaction } from '../transaction/transaction.js';
import { Evaluator } from './evaluator.js';
import { NUMERIC_INTRINSICS } from './numeric-intrinsics.js';
import { PRELUDE } from './prelude.js';
import { STATE_INTRINSICS } from './state-intrinsics.js';
import { ofBigInt, toInt, type Value } from './value.js';

const OPERAND_NAMES: ReadonlySet<string> = new Set(['op', ...Object.keys(new Operands())]);

/** Evaluates the template of one instruction, and adds what it does to a transaction. */
export class Specializer extends Evaluator {
  /** How many bits of its vectors the template sees. */
  readonly width: number;
  private readonly registerWrites: ((registers: Registers) => void)[] = [];

  constructor(
    readonly transaction: Transaction,
    private readonly instruction: Instruction,
    private readonly pc: number,
    readonly caution: Caution,
    readonly isSegmentwise: boolean,
  ) {
    super(PRELUDE);
    const { piece, vl } = transaction.registers;
    this.width = instruction.width !== SCALABLE ? instruction.width : isSegmentwise ? piece : vl;
  }

  specialize(template: Library): void {
    this.run(template);
    for (const apply of this.registerWrites) apply(this.transaction.registers);
  }

  /** Holds a write back until the template ends, so that all its reads see the old registers. */
  afterwards(apply: (registers: Registers) => void): void {
    if (this.conditions.length > 0) throw new Error('a template cannot write a register under a variable condition');
    this.registerWrites.push(apply);
  }

  protected override callNative(native: Native, args: readonly Value[]): Value {
    return this.transaction.call(native, args.map(toInt), this.path);
  }

  protected override outsideName(name: string, isCalled: boolean): Value {
    const { context } = this.transaction;
    switch (name) {
      case 'width':
        return this.width;
      case 'scalable':
        return this.instruction.width === SCALABLE;
      case 'VL':
        return context.cpu.vl;
      case 'pc':
        return this.pc;
      case 'features':
        return context.cpu.features;
      case 'constant':
        return ofBigInt(this.instruction.constant);
      case 'fpcr':
      case 'raised':
        this.transaction.usesFloatMode = true;
        return context[name];
      case 'careful':
        this.transaction.usesFloatMode = true;
        return Boolean(this.caution.careful) || !context.passes.speculateFloats;
    }
    if (!isCalled && OPERAND_NAMES.has(name)) return this.instruction[name as OperandName];
    const intrinsic = STATE_INTRINSICS.get(name) ?? NUMERIC_INTRINSICS.get(name);
    if (intrinsic === undefined && name !== 'undefined') throw new Error(`${name} is not defined`);
    return intrinsic;
  }
}
