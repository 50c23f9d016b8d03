import type { Cpu } from '../../src/core/cpu.js';
import { SP, X_OFFSET } from '../../src/core/layout.js';
import { halfTableName } from '../runtime/halves.js';
import { CONVERSION_SLOT_COUNT, CONVERSION_SLOTS } from '../runtime/scratch.js';
import type { Services } from '../runtime/services.js';
import type { Table, View } from '../values/node.js';
import { VIEW_BYTES } from '../values/node.js';
import { declare, type Expression, element, name, number, type Statement } from './tree.js';

const VIEWS = {
  Int8: ['i8', Int8Array],
  Uint8: ['u8', Uint8Array],
  Int16: ['i16', Int16Array],
  Uint16: ['u16', Uint16Array],
  Int32: ['i32', Int32Array],
  Float32: ['f32', Float32Array],
  Float64: ['f64', Float64Array],
} as const;

/** The parameters of a generated function, which would hide a linked value of the same name. */
export const PARAMETERS: readonly string[] = ['budget', 'floor'];

/** The name of a linked value in the scope round the function. */
export const outerName = (local: string): string => `$${local}`;

/** Names what one generated function uses from outside, and the registers that it keeps in local variables. */
export class Linker {
  readonly values: Map<string, unknown> = new Map();
  /** The offsets of the words that have a local variable, each with whether the code assigns to it. */
  readonly locals: Map<number, boolean> = new Map();
  /** How often each general register's words are used, weighted by the depth of the loop. */
  readonly weights: Map<number, number> = new Map();
  weight = 1;
  /** How many operations have been emitted, which stands in for the size of the bytecode. */
  size = 0;
  /** How many more than that run, because of loops over pieces. */
  repeatedSize = 0;
  private slots = 0;
  private readonly generalNodes: Map<number, Expression> = new Map();

  constructor(
    readonly cpu: Cpu,
    readonly services: Services,
  ) {}

  link(value: unknown, hint: string): Expression {
    let text = PARAMETERS.includes(hint) ? `${hint}Of` : hint;
    for (let n = 2; this.values.has(text) && this.values.get(text) !== value; n++) text = `${hint}${n}`;
    this.values.set(text, value);
    return name(text);
  }

  /** Within nested loops, V8 treats a linked value as a constant only if it was read before them. */
  get declarations(): Statement[] {
    const variables = [...this.values.keys()].map((local): [string, Expression] => [local, name(outerName(local))]);
    return [declare('const', ...variables)];
  }

  table(table: Table): Expression {
    const { readReach, writeReach } = this.cpu.memory;
    return this.link(
      table,
      table === readReach ? 'readReach' : table === writeReach ? 'writeReach' : (halfTableName(table) ?? 'table'),
    );
  }

  /** A view of the CPU's buffer. */
  registers(view: View): Expression {
    const [text, Type] = VIEWS[view];
    if (!this.values.has(text))
      this.values.set(text, this.cpu.elements<unknown>(Type, 0, this.cpu.bytes.length / VIEW_BYTES[view]));
    return name(text);
  }

  /** An aligned place in the CPU's buffer, for reading or assigning. */
  at(offset: number, view: View = 'Int32'): Expression {
    return element(this.registers(view), number(offset / VIEW_BYTES[view]));
  }

  conversionSlot(): number {
    return CONVERSION_SLOTS + 8 * (this.slots++ % CONVERSION_SLOT_COUNT);
  }

  /**
   * A word of a general register. Every use shares one tree node, which `localize` turns into a local variable once
   * the whole function shows which registers deserve one.
   */
  general(offset: number, isAssigned: boolean): Expression {
    this.weights.set(offset, (this.weights.get(offset) ?? 0) + this.weight);
    this.locals.set(offset, isAssigned || (this.locals.get(offset) ?? false));
    const node = this.generalNodes.get(offset) ?? this.at(offset);
    this.generalNodes.set(offset, node);
    return node;
  }

  localize(offset: number): string {
    const n = (offset - X_OFFSET) >> 3;
    const text = `${n === SP ? 'sp' : `x${n}`}${offset & 4 ? 'hi' : ''}`;
    Object.assign(this.generalNodes.get(offset) as Expression, name(text));
    return text;
  }
}
