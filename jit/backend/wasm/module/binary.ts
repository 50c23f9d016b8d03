// Encodes a module in WebAssembly's binary format.
import type { Code, Module, ValueType } from './code.js';
import { opcodeOf } from './opcodes.js';

const TYPES: Readonly<Record<ValueType, number>> = { i32: 0x7f, i64: 0x7e, v128: 0x7b };
const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { type: 1, import: 2, function: 3, export: 7, code: 10 };
const [FUNCTION, MEMORY, FUNCTION_TYPE, NO_RESULT, VECTOR_PREFIX] = [0, 2, 0x60, 0x40, 0xfd];

function pushUnsigned(bytes: number[], value: number): number[] {
  let rest = value;
  for (; rest > 127; rest >>>= 7) bytes.push((rest & 127) | 128);
  bytes.push(rest);
  return bytes;
}

function pushSigned(bytes: number[], value: number | bigint): void {
  if (typeof value === 'number' && value >= -64 && value < 64) bytes.push(value & 127);
  else if (typeof value === 'number') {
    bytes.push((value & 127) | 128);
    pushSigned(bytes, Math.floor(value / 128));
  } else {
    bytes.push(Number(value & 127n) | 128);
    pushSigned(bytes, shortened(value >> 7n));
  }
}

const shortened = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
const sized = (bytes: readonly number[]): number[] => pushUnsigned([], bytes.length).concat(bytes);
const name = (text: string): number[] => sized(Array.from(text, (letter) => letter.charCodeAt(0)));
const section = (kind: keyof typeof SECTIONS, ...entries: number[][]): number[] =>
  [SECTIONS[kind]].concat(sized([entries.length].concat(...entries)));

class FunctionEncoder {
  readonly bytes: number[] = [];
  private readonly indexes: Map<Code['immediate'], number> = new Map();
  private readonly labels: Code['immediate'][] = [];

  constructor({ locals, body }: Module) {
    pushUnsigned(this.bytes, locals.size - 1);
    for (const [local, type] of locals) {
      if (this.indexes.size > 0) this.bytes.push(1, TYPES[type]);
      this.indexes.set(local, this.indexes.size);
    }
    this.all(body);
    this.bytes.push(opcodeOf('end').number);
  }

  private all(codes: readonly Code[]): void {
    for (let index = 0; index < codes.length; index++) this.one(codes[index]);
  }

  private structured({ name, immediate, args, result }: Code): void {
    const { bytes } = this;
    if (name === 'if') this.one(args[0]);
    bytes.push(opcodeOf(name).number, result ? TYPES[result] : NO_RESULT);
    this.labels.push(immediate);
    this.all(name === 'if' ? args[1].args : args);
    if (name === 'if' && args.length > 2) {
      bytes.push(opcodeOf('else').number);
      this.all(args[2].args);
    }
    this.labels.pop();
    bytes.push(opcodeOf('end').number);
  }

  private one(code: Code): void {
    const { name, immediate, args } = code;
    if (name === 'block' || name === 'loop' || name === 'if') this.structured(code);
    else if (name !== ';;') {
      this.all(args);
      this.instruction(name, immediate);
    }
  }

  private instruction(name: string, immediate: Code['immediate']): void {
    const { bytes, labels } = this;
    const opcode = opcodeOf(name);
    if (opcode.isVector) {
      bytes.push(VECTOR_PREFIX);
      pushUnsigned(bytes, opcode.number);
    } else bytes.push(opcode.number);
    switch (opcode.immediate) {
      case 'offset':
      case 'offsetAndLane':
        // No alignment is promised.
        bytes.push(0);
        pushUnsigned(bytes, immediate as number);
        if (opcode.immediate === 'offsetAndLane') bytes.push(0);
        break;
      case 'lane':
        bytes.push(immediate as number);
        break;
      case 'bytes':
        bytes.push(...(immediate as number[]));
        break;
      case 'integer':
        pushSigned(bytes, typeof immediate === 'bigint' ? shortened(immediate) : (immediate as number));
        break;
      case 'local':
        pushUnsigned(bytes, this.indexes.get(immediate) as number);
        break;
      case 'label':
        pushUnsigned(bytes, labels.length - 1 - labels.lastIndexOf(immediate));
        break;
      case 'host':
        bytes.push(0);
    }
  }
}

/** The function is exported as `run`. */
export function encodeModule(module: Module): Uint8Array<ArrayBuffer> {
  const memory = [...name('env'), ...name('memory'), MEMORY, 0, 0];
  const host = [...name('env'), ...name('host'), FUNCTION, 0];
  return new Uint8Array(
    HEADER.concat(
      section('type', [FUNCTION_TYPE, 1, TYPES.i32, 1, TYPES.i32]),
      module.callsHost ? section('import', memory, host) : section('import', memory),
      section('function', [0]),
      section('export', [...name('run'), FUNCTION, Number(module.callsHost)]),
      section('code', sized(new FunctionEncoder(module).bytes)),
    ),
  );
}
