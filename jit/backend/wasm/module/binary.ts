// Encodes a module in WebAssembly's binary format.
import type { Code, Module, Symbolic, ValueType } from './code.js';
import { opcodeOf } from './opcodes.js';

const TYPES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, f64: 0x7c, v128: 0x7b };
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { custom: 0, type: 1, import: 2, function: 3, table: 4, export: 7, element: 9, code: 10 };
const FUNCTION_NAMES = 1;
const [HAS_MAXIMUM, MAX_PAGES, ACTIVE_SEGMENT] = [1, 1 << 16, 2];
const KINDS = { function: 0, table: 1, memory: 2 };
const [FUNCTION_TYPE, FUNCTION_REFERENCE, NO_RESULT] = [0x60, 0x70, 0x40];

/** The indexes of the two usual types of function. In both, the extra vector is the local after the parameter. */
const [PLAIN_TYPE, TYPE_FOR_MODULES, EXTRA_VECTOR] = [0, 1, 1];

/** Any 32-bit number fits a hole. */
export const HOLE_BYTES = 5;
const LABEL_HOLE_BYTES = 2;

export function fillHole(bytes: Uint8Array, at: number, value: number): void {
  bytes[at] = value | 128;
  bytes[at + 1] = (value >> 7) | 128;
  bytes[at + 2] = (value >> 14) | 128;
  bytes[at + 3] = (value >> 21) | 128;
  bytes[at + 4] = Math.floor(value / 2 ** 28) & 127;
}

/** Gives a symbolic number its value. `at` is the place of its hole. */
export type Resolver = (symbolic: Symbolic, at: number) => number;

const shortened = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);

/** One buffer serves every encoder, since each has finished before the next begins. */
let buffer = new Uint8Array(1 << 16);

class Encoder {
  length = 0;
  /** Where each stretch of repeated code starts and ends. */
  readonly repeats: number[] = [];
  /** The functions of the module, after its imports. */
  functions: readonly Module[] = [];
  importsJavaScript = false;
  private current: Partial<Module> = {};
  private indexes: Map<Code['immediate'], number> = new Map();
  private readonly labels: Code['immediate'][] = [];

  constructor(
    private readonly imports: readonly string[],
    private readonly resolve: Resolver | undefined,
  ) {}

  body(module: Omit<Module, 'name'>): void {
    const skipped = module.signature ? 0 : 1;
    this.current = module;
    this.indexes = new Map();
    for (const local of module.locals.keys()) this.indexes.set(local, this.indexes.size && this.indexes.size + skipped);
    this.all(module.body);
  }

  private reserve(count: number): number {
    if (this.length + count > buffer.length) {
      const old = buffer;
      buffer = new Uint8Array(2 * (this.length + count));
      buffer.set(old);
    }
    this.length += count;
    return this.length - count;
  }

  byte(value: number): void {
    if (this.length === buffer.length) this.length = this.reserve(1);
    buffer[this.length++] = value;
  }

  bytes(values: ArrayLike<number>): void {
    const at = this.reserve(values.length);
    buffer.set(values, at);
  }

  unsigned(value: number): void {
    let rest = value;
    for (; rest > 127; rest >>>= 7) this.byte(rest | 128);
    this.byte(rest);
  }

  private signed(value: number | bigint): void {
    if (typeof value === 'number' && value >= -64 && value < 64) this.byte(value & 127);
    else {
      this.byte(typeof value === 'number' ? value | 128 : Number(value & 127n) | 128);
      this.signed(typeof value === 'number' ? Math.floor(value / 128) : shortened(value >> 7n));
    }
  }

  name(text: string): void {
    this.unsigned(text.length);
    for (let index = 0; index < text.length; index++) this.byte(text.charCodeAt(index));
  }

  /** Starts a section, and gives the place that `close` writes its size to. Its head always has the same length. */
  open(id: number, count?: number): number {
    this.byte(id);
    const at = this.reserve(count === undefined ? HOLE_BYTES : 2 * HOLE_BYTES);
    if (count !== undefined) fillHole(buffer, at + HOLE_BYTES, count);
    return at;
  }

  close(at: number): void {
    fillHole(buffer, at, this.length - at - HOLE_BYTES);
  }

  definition(module: Module): void {
    const at = this.reserve(HOLE_BYTES);
    if (module.encoded) this.bytes(module.encoded);
    else {
      const { locals, signature, isForModules } = module;
      const types = [...locals.values()].slice(signature?.parameters ?? 1);
      if (!signature && !isForModules) types.unshift('v128');
      this.unsigned(types.length);
      for (let index = 0; index < types.length; index++) {
        this.byte(1);
        this.byte(TYPES[types[index]]);
      }
      this.body(module);
      this.byte(opcodeOf('end').number);
    }
    this.close(at);
  }

  /** Every symbol is far below 2 GiB, so its hole reads the same as an offset and as a signed constant. */
  private symbolic(symbolic: Symbolic): void {
    const at = this.reserve(HOLE_BYTES);
    fillHole(buffer, at, (this.resolve as Resolver)(symbolic, at));
  }

  /** A hole that only whoever pastes a fragment can fill. */
  private leaveOpen(symbolic: Symbolic, size: number): void {
    const at = this.reserve(size);
    buffer.fill(0, at, at + size);
    (this.resolve as Resolver)(symbolic, at);
  }

  private all(codes: readonly Code[]): void {
    for (let index = 0; index < codes.length; index++) this.one(codes[index]);
  }

  private structured({ name, immediate, args, result }: Code): void {
    if (name === 'if') this.one(args[0]);
    this.byte(opcodeOf(name).number);
    this.byte(result ? TYPES[result] : NO_RESULT);
    this.labels.push(immediate);
    this.all(name === 'if' ? args[1].args : args);
    if (name === 'if' && args.length > 2) {
      this.byte(opcodeOf('else').number);
      this.all(args[2].args);
    }
    this.labels.pop();
    this.byte(opcodeOf('end').number);
  }

  private one(code: Code): void {
    const { name, immediate, args } = code;
    if (name === 'block' || name === 'loop' || name === 'if') this.structured(code);
    else if (name === 'repeated') {
      this.repeats.push(this.length);
      this.all(args);
      this.repeats.push(this.length);
    } else if (name === 'call' || name === 'call_indirect') this.call(code);
    else if (name !== ';;') {
      this.all(args);
      this.instruction(name, immediate);
    }
  }

  private call({ name, immediate, args }: Code): void {
    const helper = this.current.helpers?.find((each) => each.name === immediate);
    const isToJavaScript = this.importsJavaScript && !helper;
    if (name === 'call') this.all(args);
    else this.one(args[0]);
    if (name === 'call' ? !isToJavaScript && !helper?.signature : immediate === TYPE_FOR_MODULES) {
      if (this.current.signature) this.instruction('v128.const', new Array(16).fill(0));
      else this.bytes([opcodeOf('local.get').number, EXTRA_VECTOR]);
    }
    if (name !== 'call') this.one(args[1]);
    const { imports, functions } = this;
    const index = helper ? imports.length + functions.indexOf(helper) : imports.indexOf(immediate as string);
    this.instruction(name, name === 'call' ? index : immediate);
  }

  private instruction(name: string, immediate: Code['immediate']): void {
    const { labels } = this;
    const opcode = opcodeOf(name);
    this.byte(opcode.prefix || opcode.number);
    if (opcode.prefix !== 0) this.unsigned(opcode.number);
    switch (opcode.immediate) {
      case 'offset':
      case 'offsetAndLane':
        // No alignment is promised.
        this.byte(0);
        if (typeof immediate === 'object') this.symbolic(immediate as Symbolic);
        else this.unsigned(immediate as number);
        if (opcode.immediate === 'offsetAndLane') this.byte(0);
        break;
      case 'lane':
        this.byte(immediate as number);
        break;
      case 'bytes':
        this.bytes(immediate as number[]);
        break;
      case 'integer':
        if (typeof immediate === 'object') this.symbolic(immediate as Symbolic);
        else this.signed(typeof immediate === 'bigint' ? shortened(immediate) : (immediate as number));
        break;
      case 'local':
        if (typeof immediate === 'object') this.leaveOpen(immediate as Symbolic, 1);
        else this.unsigned(this.indexes.get(immediate) as number);
        break;
      case 'label':
        if (labels.includes(immediate)) this.unsigned(labels.length - 1 - labels.lastIndexOf(immediate));
        else this.leaveOpen({ symbol: immediate as string, offset: labels.length }, LABEL_HOLE_BYTES);
        break;
      case 'function':
        this.unsigned(immediate as number);
        break;
      case 'memories':
        this.bytes(name === 'memory.copy' ? [0, 0] : [0]);
        break;
      case 'table':
        this.bytes([immediate as number, 0]);
    }
  }
}

/**
 * Instructions for a function with some locals and imports. A symbolic local leaves a hole of one byte. A label from
 * outside leaves one of two, and its offset is how many of the fragment's own lie between.
 */
export function encodeFragment(
  module: Omit<Module, 'name'>,
  resolve: Resolver,
): { bytes: Uint8Array; repeats: number[] } {
  const out = new Encoder(module.imports, resolve);
  out.body(module);
  return { bytes: buffer.slice(0, out.length), repeats: out.repeats };
}

const typeOf = (parameters: readonly ValueType[], result: ValueType): number[] => [
  FUNCTION_TYPE,
  parameters.length,
  ...parameters.map((type) => TYPES[type]),
  1,
  TYPES[result],
];

/** What the modules of one memory are encoded with. */
export interface Target {
  readonly resolve?: Resolver;
  /** The least size of the memory, in pages. An access at a fixed place within that needs no check. */
  readonly pages: number;
}

/**
 * The functions of some modules that have the same imports, as one. It exports them in a table, `functions`, since the
 * host makes an object for every function that is exported by name. It is for a plain memory: see `compileModule`.
 */
export function encodeModules(modules: readonly Module[], { resolve, pages }: Target): Uint8Array<ArrayBuffer> {
  const { imports, hasTable, importsJavaScript = false } = modules[0];
  const reached = new Set(modules);
  for (const { helpers } of reached) for (const helper of helpers ?? []) reached.add(helper);
  const functions = [...reached];
  const types = [typeOf(['i32'], 'i32'), typeOf(['i32', 'v128'], 'i32')];
  const typeIndexes = functions.map(({ signature, locals, isForModules }) => {
    if (!signature) return isForModules ? TYPE_FOR_MODULES : PLAIN_TYPE;
    const own = typeOf([...locals.values()].slice(0, signature.parameters), signature.result);
    const index = types.findIndex((type) => String(type) === String(own));
    return index < 0 ? types.push(own) - 1 : index;
  });
  const out = new Encoder(imports, resolve);
  out.functions = functions;
  out.importsJavaScript = importsJavaScript;
  const imported = (name: string, kind: number): void => {
    out.name('env');
    out.name(name);
    out.byte(kind);
  };
  out.bytes(HEADER);

  let start = out.open(SECTIONS.type, types.length);
  for (const type of types) out.bytes(type);
  out.close(start);

  start = out.open(SECTIONS.import, imports.length + (hasTable ? 2 : 1));
  imported('memory', KINDS.memory);
  out.byte(HAS_MAXIMUM);
  out.unsigned(pages);
  out.unsigned(MAX_PAGES);
  if (hasTable) {
    imported('table', KINDS.table);
    out.bytes([FUNCTION_REFERENCE, 0, 0]);
  }
  for (let index = 0; index < imports.length; index++) {
    imported(imports[index], KINDS.function);
    out.byte(importsJavaScript ? PLAIN_TYPE : TYPE_FOR_MODULES);
  }
  out.close(start);

  start = out.open(SECTIONS.function, functions.length);
  out.bytes(typeIndexes);
  out.close(start);

  const ownTable = hasTable ? 1 : 0;
  start = out.open(SECTIONS.table, 1);
  out.bytes([FUNCTION_REFERENCE, 0]);
  out.unsigned(modules.length);
  out.close(start);

  start = out.open(SECTIONS.export, 1);
  out.name('functions');
  out.bytes([KINDS.table, ownTable]);
  out.close(start);

  start = out.open(SECTIONS.element, 1);
  out.bytes([ACTIVE_SEGMENT, ownTable, opcodeOf('i32.const').number, 0, opcodeOf('end').number, KINDS.function]);
  out.unsigned(modules.length);
  for (let index = 0; index < modules.length; index++) out.unsigned(imports.length + index);
  out.close(start);

  start = out.open(SECTIONS.code, functions.length);
  for (const each of functions) out.definition(each);
  out.close(start);

  // The host's profilers show these names.
  start = out.open(SECTIONS.custom);
  out.name('name');
  const names = out.open(FUNCTION_NAMES, functions.length);
  for (let index = 0; index < functions.length; index++) {
    out.unsigned(imports.length + index);
    out.name(functions[index].name);
  }
  out.close(names);
  out.close(start);
  return buffer.slice(0, out.length);
}
