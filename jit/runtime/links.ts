// The functions and tables that generated code names.
import type { Cpu } from '../../src/core/cpu.js';

export type NativeFunction = (...words: number[]) => number;

/** A TypeScript function that generated code calls. */
export interface Native {
  readonly name: string;
  /** The bits in each argument. A 64-bit argument arrives as two int32, the low one first. */
  readonly args: readonly (32 | 64)[];
  /** The result is unsigned. Its high word goes to `HIGH_WORD`. */
  readonly returns: 32 | 64;
  readonly bind: (cpu: Cpu) => NativeFunction;
}

export type TableElements = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float32Array;

/** Unsigned integers that generated code looks up. */
export interface Table {
  readonly name: string;
  readonly bits: 8 | 16 | 32;
  readonly bind: () => TableElements;
}

export type Link = Native | Table;

const named = new Map<string, Link>();

/** Code that was made at build time finds its links again by name, once their module has been loaded. */
export const linkNamed = (name: string): Link | undefined => named.get(name);

export const nativeNames = (): string[] => [...named.values()].filter((link) => 'args' in link).map(({ name }) => name);

function registered<Kind extends Link>(link: Kind): Kind {
  if (named.has(link.name)) throw new Error(`two links are named ${link.name}`);
  named.set(link.name, link);
  return link;
}

export const native = (name: string, args: Native['args'], returns: Native['returns'], bind: Native['bind']): Native =>
  registered({ name, args, returns, bind });

/** A table that all CPUs share. It is made on first use. */
export function table(name: string, bits: Table['bits'], make: () => TableElements): Table {
  let elements: TableElements | undefined;
  const bind = (): TableElements => {
    elements ??= make();
    return elements;
  };
  return registered({ name, bits, bind });
}
