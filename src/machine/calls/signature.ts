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
  bool: { given: boolean; got: boolean };
  f16: { given: number; got: number };
  f32: { given: number; got: number };
  f64: { given: number; got: number };
  /** An address or an array. One that is not in guest memory is copied in for the call, and back after it. */
  ptr: { given: Address | ArrayBufferView | null; got: number };
  /** An AdvSIMD vector, as 16 bytes. */
  v128: { given: ArrayBufferView; got: Uint8Array<ArrayBuffer> };
  /** An SVE vector, as VL / 8 bytes. */
  vector: { given: ArrayBufferView; got: Uint8Array<ArrayBuffer> };
  /** An SVE predicate, as VL / 64 bytes. */
  predicate: { given: ArrayBufferView; got: Uint8Array<ArrayBuffer> };
}

export type ValueType = keyof Values;

/** A struct is an object of its members' types. A list is a struct without names, an array in one, or an SVE tuple. */
export type StructType = readonly (ValueType | StructType)[] | { readonly [member: string]: ValueType | StructType };

/** A function's parameters and result, which are passed as AAPCS64 says. */
export interface Signature {
  readonly args: readonly (ValueType | StructType)[];
  readonly returns: ValueType | StructType | 'void';
  /** It is called in streaming mode, as with `__arm_streaming`, so its vectors and predicates have the streaming length. */
  readonly streaming?: boolean;
}

/** The signature of a call into the guest. */
export interface GuestSignature extends Signature {
  /** A call that has not returned after this many instructions throws. */
  readonly budget?: number;
}

type Way = 'given' | 'got';

type Value<Type, As extends Way> = StructType extends Type
  ? Values[ValueType][As] | object
  : Type extends ValueType
    ? Values[Type][As]
    : Each<Type, As>;

type Each<Types, As extends Way> = { -readonly [Key in keyof Types]: Value<Types[Key], As> };

type Arguments<Types extends Signature['args'], As extends Way> = {
  -readonly [Index in keyof Types]: Value<Types[Index], As>;
};

/** A guest function, as JavaScript calls it. */
export type GuestFunction<Of extends Signature> = (
  ...args: Arguments<Of['args'], 'given'>
) => Of['returns'] extends 'void' ? undefined : Value<Of['returns'], 'got'>;

/** A JavaScript function, as the guest calls it. */
export type HostFunction<Of extends Signature> = (
  ...args: Arguments<Of['args'], 'got'>
) => Of['returns'] extends 'void' ? unknown : Value<Of['returns'], 'given'>;
