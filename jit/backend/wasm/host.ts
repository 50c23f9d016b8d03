import type { Cpu } from '../../../src/core/cpu.js';
import type { Native, NativeFunction, Table } from '../../runtime/links.js';
import { CALL_ARGUMENTS, HIGH_WORD, TABLES } from '../../runtime/scratch.js';
import { instantiate, type Run } from './features.js';
import { encodeModule } from './module/binary.js';
import { code, getLocal, type Module } from './module/code.js';

const ARGUMENTS = CALL_ARGUMENTS / 4;
const HIGH = HIGH_WORD / 4;

/** Calls a native for each lane in a mask. Each argument is a vector in scratch space, and the results replace the first. */
function byLanes(words: Int32Array, native: Native, run: NativeFunction, bits: number): (mask: number) => void {
  const step = bits / 32;
  const slots = native.args.flatMap((size, index) => (size === 64 ? [4 * index, 4 * index + 1] : [4 * index]));
  const args = slots.map(() => 0);
  const isLong = native.returns === 64;
  return (mask) => {
    for (let rest = mask, at = ARGUMENTS; rest !== 0; rest >>= 1, at += step) {
      if ((rest & 1) === 0) continue;
      for (let index = 0; index < slots.length; index++) args[index] = words[at + slots[index]];
      words[at] = run(...args);
      if (step === 2) words[at + 1] = isLong ? words[HIGH] : 0;
    }
  };
}

/** What the modules of one CPU share: its memory, its tables and its natives. */
export class Host {
  /** Where the CPU's state is in the memory. */
  readonly stateStart: number;
  private readonly tables: Map<Table, number> = new Map();
  private tablesEnd: number = TABLES;
  private readonly indexes: Map<string, number> = new Map();
  private readonly calls: ((mask: number) => void)[] = [];
  private bridge: Run | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    readonly memory: WebAssembly.Memory,
  ) {
    this.stateStart = cpu.words.byteOffset;
  }

  /** A table that is not in the memory is copied there. */
  addressOf(table: Table): number {
    let address = this.tables.get(table);
    if (address === undefined) {
      const { buffer, byteOffset, byteLength } = table.bind(this.cpu);
      address = buffer === this.memory.buffer ? byteOffset : this.stateStart + this.tablesEnd;
      if (buffer !== this.memory.buffer) {
        new Uint8Array(this.memory.buffer, address).set(new Uint8Array(buffer, byteOffset, byteLength));
        this.tablesEnd += byteLength;
      }
      this.tables.set(table, address);
    }
    return address;
  }

  indexOf(native: Native, bits: number): number {
    const index =
      this.indexes.get(native.name) ??
      this.calls.push(byLanes(this.cpu.words, native, native.bind(this.cpu), bits)) - 1;
    this.indexes.set(native.name, index);
    return index;
  }

  compile(module: Module): Run {
    if (module.callsHost) this.bridge ??= this.makeBridge();
    return instantiate(encodeModule(module), this.memory, this.bridge);
  }

  /** V8 compiles an adapter for each import of JavaScript, so the modules share one that passes their requests on. */
  private makeBridge(): Run {
    const { calls } = this;
    const serve = (request: number): number => {
      calls[request >> 4](request & 15);
      return 0;
    };
    const body = [code('call', [getLocal('request')], 'host')];
    return instantiate(
      encodeModule({ name: 'bridge', locals: new Map([['request', 'i32']]), body, callsHost: true }),
      this.memory,
      serve,
    );
  }
}
