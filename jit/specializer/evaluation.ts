import type { Feature } from '../../src/core/features.js';
import { DN, FIZ, FZ, IXC, ROUNDING_MASK, UFC } from '../../src/core/float-control.js';
import { FPSR_OFFSET } from '../../src/core/layout.js';
import { type OperandName, Operands, SCALABLE } from '../../src/isa/instruction.js';
import { hasBit } from '../ir/bits.js';
import type { Node } from '../ir/node.js';
import type { TransactionBuilder } from './builder.js';
import { Path } from './path.js';
import type { Generality } from './settings.js';
import { ofCondition, type Value } from './value.js';

/** What a fast attempt has speculated so far, and how deep the path was when it began. */
export interface Attempt {
  holds: Node;
  readonly depth: number;
}

/** The state of evaluating one instruction's template. Staged code reads the operands from it. */
export class Evaluation {
  readonly path: Path = new Path();
  builder!: TransactionBuilder;
  generality: Generality = {};
  /** Whether the template sees only the current piece of each vector. */
  seesPieces = false;
  /** Register writes wait until the template ends, so that all its reads see the old registers. */
  deferred: (() => void)[] = [];
  attempt: Attempt | undefined = undefined;
  /** Whether the effects of lanes are being grouped. */
  isInLanes = false;

  /** Floating point gives the default NaN and raises no flag, so nothing is gained by speculating. */
  isForZa = false;
  /** Floating point flushes, rounds to nearest and raises no flag, as some instructions do under AH. */
  isSilenced = false;

  op = '';
  pc: number | Node = 0;
  scalable = false;
  private ownWidth = 0;

  /** How many bits of its vectors the template sees. */
  get width(): number {
    if (!this.scalable) return this.ownWidth;
    return this.seesPieces ? this.builder.registers.pieceBits : this.VL;
  }
  set width(width: number) {
    this.ownWidth = width;
    this.scalable = width === SCALABLE;
  }

  get VL(): number {
    this.builder.observed.usesLength = true;
    return this.builder.settings.vl;
  }

  get SVL(): number {
    this.builder.observed.usesStreamingLength = true;
    return this.builder.settings.svl;
  }

  get features(): Value {
    const { observed, settings } = this.builder;
    return { has: (feature: Feature): boolean => observed.features.add(feature) && settings.features.has(feature) };
  }

  /** The interpreter will run the instruction too, and must get the same. */
  get isChecked(): boolean {
    return this.builder.settings.journal !== undefined;
  }

  get isClosure(): boolean {
    return this.builder.settings.isClosure;
  }

  get fpcr(): number {
    this.builder.observed.usesFloatMode = true;
    const { fpcr } = this.builder.settings;
    return this.isForZa ? fpcr | DN : this.isSilenced ? (fpcr | FZ | FIZ) & ~ROUNDING_MASK : fpcr;
  }

  get raisesNothing(): boolean {
    return this.isForZa || this.isSilenced;
  }

  get hostFuses(): boolean {
    this.builder.observed.usesFusing = true;
    return this.builder.settings.hostFuses;
  }

  private get isGeneral(): boolean {
    this.builder.observed.usesFloatMode = true;
    return this.isForZa || Boolean(this.generality.careful) || !this.builder.settings.passes.speculateFloats;
  }

  get careful(): boolean {
    return this.isGeneral && !this.attempt;
  }

  /** Careful code outlives the moment when IXC is first raised, so it looks at run time. */
  get inexactIsRaised(): Value {
    const { settings, registers, observed } = this.builder;
    if (this.raisesNothing) return true;
    observed.usesInexact = true;
    const looks = this.isGeneral && !(settings.raised & IXC);
    return looks
      ? ofCondition(hasBit(registers.scalar(FPSR_OFFSET, 4), Math.log2(IXC)))
      : (settings.raised & IXC) !== 0;
  }

  get underflowIsRaised(): boolean {
    this.builder.observed.usesFloatMode = true;
    return this.raisesNothing || (this.builder.settings.raised & (UFC | IXC)) === (UFC | IXC);
  }
}

export const OPERAND_NAMES = Object.keys(new Operands()) as readonly OperandName[];

/** The names in a template that `Evaluation` gives values to. */
export const INSTRUCTION_NAMES: ReadonlySet<string> = new Set([
  ...OPERAND_NAMES,
  ...['op', 'pc', 'scalable', 'VL', 'SVL', 'features', 'fpcr', 'hostFuses', 'isChecked', 'isClosure', 'isForZa'],
  ...['careful', 'inexactIsRaised', 'underflowIsRaised'],
]);
