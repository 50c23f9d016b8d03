import type { Address } from '../arguments.js';

/** For each type of a signature, what JavaScript may give for it, and what it gets. */
interface Values {
  i8: { given: number; got: number };
  u8: { given: number; got: number };
  i16: { given: number; got: number };
  u16: { given: number; got: number };
  i32: { given: number; got: number };
  u32: { given: number; got: number };
  i64: { given: number | bigint; got: bigint };
  u64: { given: number | bigint; got: bigint };
  f32: { given: number; got: number };
  f64: { given: number; got: number };
  /** An address, or an array in guest memory. */
  ptr: { given: Address | ArrayBufferView | null; got: number };
  /** An AdvSIMD vector, as 16 bytes. */
  v128: { given: ArrayBufferView; got: Uint8Array<ArrayBuffer> };
  /** An SVE vector, as VL / 8 bytes. */
  vector: { given: ArrayBufferView; got: Uint8Array<ArrayBuffer> };
  /** An SVE predicate, as VL / 64 bytes. */
  predicate: { given: ArrayBufferView; got: Uint8Array<ArrayBuffer> };
}

export type ValueType = keyof Values;

/** A function's parameters and result, which are passed as AAPCS64 says. */
export interface Signature {
  readonly args: readonly ValueType[];
  readonly returns: ValueType | 'void';
}

/** The signature of a call into the guest. */
export interface GuestSignature extends Signature {
  /** A call that has not returned after this many instructions throws. */
  readonly budget?: number;
}

type Each<Types extends readonly ValueType[], Way extends 'given' | 'got'> = {
  -readonly [Index in keyof Types]: Values[Types[Index]][Way];
};

/** A guest function, as JavaScript calls it. */
export type GuestFunction<Of extends Signature> = (
  ...args: Each<Of['args'], 'given'>
) => Of['returns'] extends ValueType ? Values[Of['returns']]['got'] : undefined;

/** A JavaScript function, as the guest calls it. */
export type HostFunction<Of extends Signature> = (
  ...args: Each<Of['args'], 'got'>
) => Of['returns'] extends ValueType ? Values[Of['returns']]['given'] : unknown;
