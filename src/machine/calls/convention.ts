// Where AAPCS64 puts arguments and results.

import { alignUp } from '../../core/addresses.js';
import { P_OFFSET, P_STRIDE, X_OFFSET, Z_OFFSET, Z_STRIDE } from '../../core/layout.js';
import { mustBe } from '../arguments.js';
import type { Codec, CodecContext } from './codecs.js';
import { codecOf, isScalable, type Shape, shapeOf } from './shapes.js';
import type { Signature } from './signature.js';

/** A place among the CPU's registers, or in the stack frame. */
export interface Place {
  readonly isOnStack: boolean;
  readonly at: number;
}

export interface Parameter extends Place {
  readonly codec: Codec;
  /** A large struct, or an SVE value that finds no register, goes in the caller's frame, and a pointer to it goes here. */
  readonly pointer: Place | undefined;
}

export interface Convention {
  readonly parameters: readonly Parameter[];
  readonly result: Parameter | undefined;
  /** The stack that the arguments themselves take, and that together with what they point to. */
  readonly argumentBytes: number;
  readonly frameBytes: number;
}

const BANKS = {
  x: { offset: X_OFFSET, stride: 8, count: 8 },
  z: { offset: Z_OFFSET, stride: Z_STRIDE, count: 8 },
  p: { offset: P_OFFSET, stride: P_STRIDE, count: 4 },
} as const;
type Bank = keyof typeof BANKS;

/** x8 points to a result that is too large for registers. */
const RESULT_POINTER: Place = { isOnStack: false, at: X_OFFSET + 8 * 8 };

const parameterAt = (codec: Codec, { isOnStack, at }: Place, pointer?: Place): Parameter => ({
  codec,
  isOnStack,
  at,
  pointer,
});

/** The bank of each register that a type takes, or nothing if it is passed by reference. */
function banksFor({ leaves, size }: Shape): Bank[] | undefined {
  const isHomogeneous =
    leaves.length <= 4 && leaves.every(({ type, codec }) => codec.bank === 'z' && type === leaves[0].type);
  if (isHomogeneous || isScalable(leaves[0])) return leaves.map(({ codec }) => codec.bank);
  return size <= 16 ? Array(Math.ceil(size / 8)).fill('x') : undefined;
}

/** Hands out the registers for arguments, in order. */
class Registers {
  private readonly taken = { x: 0, z: 0, p: 0 };

  /** The offsets of the next registers, if there are enough of them. */
  take(banks: readonly Bank[]): number[] | undefined {
    const taken = { ...this.taken };
    const offsets = banks.map((bank) => BANKS[bank].offset + BANKS[bank].stride * taken[bank]++);
    if (banks.some((bank) => taken[bank] > BANKS[bank].count)) return undefined;
    Object.assign(this.taken, taken);
    return offsets;
  }

  place(shape: Shape): Parameter | undefined {
    const banks = banksFor(shape);
    if (!banks) return undefined;
    const offsets = this.take(banks);
    if (!offsets) {
      // Once a value of fixed size has gone on the stack, no later one takes the registers that it left.
      if (!isScalable(shape.leaves[0])) this.taken[banks[0]] = BANKS[banks[0]].count;
      return undefined;
    }
    // General registers hold a struct as memory does. The others hold a member each.
    const [at] = offsets;
    const codec =
      banks[0] === 'x'
        ? codecOf(shape)
        : codecOf(
            shape,
            offsets.map((offset) => offset - at),
          );
    return parameterAt(codec, { isOnStack: false, at });
  }
}

export function conventionFor({ args, returns, streaming = false }: Signature, given: CodecContext): Convention {
  if (typeof streaming !== 'boolean') throw mustBe("a signature's streaming", 'true or false', streaming);
  if (streaming && !given.cpu.features.has('sme'))
    throw new RangeError('a streaming function needs the feature sme, which this CPU lacks');
  const context = { ...given, isStreaming: streaming };
  if (!Array.isArray(args)) throw mustBe("a signature's args", "an array such as ['i64', 'ptr']", args);
  const resultShape = returns === 'void' ? undefined : shapeOf("a signature's returns", returns, context, ['void']);
  const registers = new Registers();
  let top = 0;

  const onStack = ({ size, alignment }: Pick<Shape, 'size' | 'alignment'>): Place => {
    const at = alignUp(top, Math.max(alignment, 8));
    top = at + alignUp(size, 8);
    return { isOnStack: true, at };
  };
  const inFrame = (shape: Shape, pointer?: Place): Parameter => parameterAt(codecOf(shape), onStack(shape), pointer);

  // What is passed by reference goes in the frame after all the arguments, so its place is worked out later.
  const passed = args.map((type): Parameter | (() => Parameter) => {
    const shape = shapeOf("an argument's type", type, context);
    const inRegisters = registers.place(shape);
    if (inRegisters) return inRegisters;
    if (banksFor(shape) && !isScalable(shape.leaves[0])) return inFrame(shape);
    const [at] = registers.take(['x']) ?? [];
    const pointer = at === undefined ? onStack({ size: 8, alignment: 8 }) : { isOnStack: false, at };
    return () => inFrame(shape, pointer);
  });
  const argumentBytes = top;
  const parameters = passed.map((each) => (typeof each === 'function' ? each() : each));
  const result = resultShape && (new Registers().place(resultShape) ?? inFrame(resultShape, RESULT_POINTER));
  return { parameters, result, argumentBytes, frameBytes: alignUp(top, 16) };
}
