// Where AAPCS64 puts arguments and results.
import type { Cpu } from '../../core/cpu.js';
import { P_OFFSET, P_STRIDE, X_OFFSET, Z_OFFSET, Z_STRIDE } from '../../core/layout.js';
import { alignUp } from '../../core/memory-map.js';
import { checkChoice, mustBe } from '../arguments.js';
import { CODECS, type Codec } from './codecs.js';
import type { Signature, ValueType } from './signature.js';

/** A place among the CPU's registers, or in the stack frame. */
export interface Place {
  readonly isOnStack: boolean;
  readonly at: number;
}

export interface Parameter extends Place {
  readonly codec: Codec;
  /** An SVE value that finds no register goes in the caller's frame, and a pointer to it goes here. */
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

const parameterAt = (codec: Codec, { isOnStack, at }: Place, pointer?: Place): Parameter => ({
  codec,
  isOnStack,
  at,
  pointer,
});

export function conventionFor({ args, returns }: Signature, cpu: Cpu): Convention {
  const types = Object.keys(CODECS) as ValueType[];
  if (!Array.isArray(args)) throw mustBe("a signature's args", "an array such as ['i64', 'ptr']", args);
  const resultType = checkChoice("a signature's returns", returns, ['void', ...types]);
  const taken = { x: 0, z: 0, p: 0 };
  let top = 0;

  const inRegister = (bank: Codec['bank']): Place | undefined => {
    const { offset, stride, count } = BANKS[bank];
    return taken[bank] < count ? { isOnStack: false, at: offset + stride * taken[bank]++ } : undefined;
  };
  const onStack = (bytes: number): Place => {
    const at = alignUp(top, bytes === 8 ? 8 : 16);
    top = at + bytes;
    return { isOnStack: true, at };
  };

  const passed = args.map((name) => {
    const type = checkChoice("an argument's type", name, types);
    const codec = CODECS[type](cpu);
    const register = inRegister(codec.bank);
    const isByReference = !register && (type === 'vector' || type === 'predicate');
    const place = isByReference ? (inRegister('x') ?? onStack(8)) : (register ?? onStack(codec.bytes));
    return { codec, place, isByReference };
  });
  const argumentBytes = top;
  const parameters = passed.map(({ codec, place, isByReference }) =>
    isByReference ? parameterAt(codec, onStack(codec.bytes), place) : parameterAt(codec, place),
  );
  const codec = resultType === 'void' ? undefined : CODECS[resultType](cpu);
  const result = codec && parameterAt(codec, { isOnStack: false, at: BANKS[codec.bank].offset });
  return { parameters, result, argumentBytes, frameBytes: alignUp(top, 16) };
}
