import { ARENA } from '../../../src/core/arena.js';
import type { Cpu } from '../../../src/core/cpu.js';
import type { Link } from '../../runtime/links.js';

/** The text of a function, and the names that it needs from outside. */
export interface Printed {
  readonly source: string;
  readonly links: readonly string[];
}

/** Takes the values of a function's links, and gives the function. */
export type Factory<Run> = (...values: unknown[]) => Run;

const ARRAY_TYPES = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  f32: Float32Array,
  f64: Float64Array,
};

const CPU_VALUES: Readonly<Record<string, (cpu: Cpu) => unknown>> = {
  memory: ({ memory }) => memory.arena.view,
  registers: (cpu) => cpu.elements(DataView, 0, ARENA.decoded),
};

/** Every source is unique, because V8 embeds a function's typed arrays only while its source has one closure. */
let serial = Math.floor(Math.random() * 2 ** 32);

/** A guest's symbol may be any text, so only letters and digits of it reach the source. */
export const functionName = (symbol: string | undefined, pc: number): string =>
  `${(symbol ?? 'code').slice(0, 80).replace(/\W/g, '_').replace(/^\d/, '_$&')}$${pc.toString(16)}`;

/** Compiles source for one CPU. */
export class JavaScriptCompiler {
  private readonly values: Map<string, unknown> = new Map();

  constructor(
    private readonly cpu: Cpu,
    private readonly linkNamed: (name: string) => Link,
  ) {}

  private resolve(name: string): unknown {
    const { cpu } = this;
    if (name in CPU_VALUES) return CPU_VALUES[name](cpu);
    if (name in Math) return Math[name as keyof Math];
    const type = ARRAY_TYPES[name as keyof typeof ARRAY_TYPES];
    if (type) return cpu.elements<unknown>(type, 0, ARENA.end / type.BYTES_PER_ELEMENT);
    return this.linkNamed(name).bind(cpu);
  }

  link<Run>(factory: Factory<Run>, links: readonly string[]): Run {
    const values = links.map((name) => {
      if (!this.values.has(name)) this.values.set(name, this.resolve(name));
      return this.values.get(name);
    });
    return factory(...values);
  }

  /** `prefix` comes before each link's name in the scope round the function. */
  compile<Run>({ source, links }: Printed, prefix: string, label: string): Run {
    // The parentheses make V8 compile the function at once, without parsing it twice.
    const body = `'use strict'; return (${source});\n//# sourceURL=svejit/${label}.${serial++}.js`;
    return this.link(new Function(...links.map((name) => prefix + name), body) as Factory<Run>, links);
  }
}
