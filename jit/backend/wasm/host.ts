import { ARENA, WASM_PAGE } from '../../../src/core/arena.js';
import type { Cpu } from '../../../src/core/cpu.js';
import { NZCV_OFFSET, Z_OFFSET, Z_STRIDE } from '../../../src/core/layout.js';
import { type Link, linkNamed, type Native } from '../../runtime/links.js';
import {
  CALL_ARGUMENTS,
  COUNTERS,
  HIGH_WORD,
  MISSED_ADDRESS,
  SEGMENTS,
  TABLES,
  WIDE_REGISTERS,
} from '../../runtime/scratch.js';
import { closureSettings } from '../../specializer/settings.js';
import { isShared, type Run } from './features.js';
import { Form } from './form.js';
import { fromHex } from './hex.js';
import { compileModule, instantiate } from './instantiate.js';
import { encodeModules, exportName, type Target } from './module/binary.js';
import { block, type Code, code, getLocal, i32, type Module, setLocal } from './module/code.js';
import { settlingStencil } from './stencil.js';
import { CONSTANT_MARK, laneBitsOf, loadWord, NO_SYMBOL, storeWord } from './symbols.js';

const ARGUMENTS = CALL_ARGUMENTS / 4;
const HIGH = HIGH_WORD / 4;
const MISSED = MISSED_ADDRESS / 4;

/** Calls a native for each lane in a mask. Each argument is a vector in scratch space, and the results replace the first. */
function byLanes(cpu: Cpu, native: Native): (mask: number) => void {
  const { words } = cpu;
  const run = native.bind(cpu);
  const step = laneBitsOf(native) / 32;
  const slots = native.args.flatMap((size, index) => (size === 64 ? [4 * index, 4 * index + 1] : [4 * index]));
  // A call with a fixed count is much quicker than one that spreads an array, and a native ignores what it does not need.
  const [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0] = slots;
  const callWithAll = (at: number): number => run(...slots.map((slot) => words[at + slot]));
  const isLong = native.returns === 64;
  return (mask) => {
    for (let rest = mask, at = ARGUMENTS; rest !== 0; rest >>= 1, at += step) {
      if ((rest & 1) === 0) continue;
      words[at] =
        slots.length > 6
          ? callWithAll(at)
          : run(words[at + a], words[at + b], words[at + c], words[at + d], words[at + e], words[at + f]);
      if (step === 2) words[at + 1] = isLong ? words[HIGH] : 0;
    }
  };
}

const simpleModule = (
  name: string,
  locals: readonly string[],
  body: readonly Code[],
  imports: readonly string[] = [],
): Module => ({
  name,
  locals: new Map(locals.map((local) => [local, 'i32'])),
  body,
  imports,
  isForModules: true,
  importsJavaScript: imports.length > 0,
});

/** It is called only with a register that may be wide. */
function zeroing(vl: number): Module {
  const mask = getLocal('mask');
  const zeros = code('v128.const', [], new Array(16).fill(0));
  const clear = block('loop', 'registers', [
    setLocal('register', code('i32.mul', [code('i32.ctz', [mask]), i32(Z_STRIDE)])),
    ...Array.from({ length: vl / 128 - 1 }, (_, index) =>
      code('v128.store', [getLocal('register'), zeros], Z_OFFSET + 16 * (index + 1)),
    ),
    code('br_if', [code('local.tee', [code('i32.and', [mask, code('i32.sub', [mask, i32(1)])])], 'mask')], 'registers'),
  ]);
  const forget = storeWord(
    WIDE_REGISTERS,
    code('i32.and', [loadWord(WIDE_REGISTERS), code('i32.xor', [mask, i32(-1)])]),
  );
  return simpleModule('zero', ['mask', 'register'], [forget, clear, i32(0)]);
}

/** What the modules of one CPU share: its memory, its tables, its natives and the services. */
export class Host {
  private readonly symbols: Map<string, number> = new Map();
  private tablesEnd: number = TABLES;
  private readonly calls: ((mask: number) => void)[] = [];
  /** What every module may import. */
  readonly env: WebAssembly.ModuleImports;
  readonly target: Target;

  constructor(
    readonly cpu: Cpu,
    readonly memory: WebAssembly.Memory,
    /** The natives that belong to this CPU's engine alone, by name. */
    private readonly ownLinks: ReadonlyMap<string, Link>,
  ) {
    const { calls } = this;
    const { words, memory: guestMemory } = cpu;
    const natives = {
      host(request: number): number {
        calls[request >> 4](request & 15);
        return 0;
      },
      locate: (request: number): number =>
        guestMemory.locate(words[MISSED], words[MISSED + 1], request >> 1, (request & 1) === 1),
    };
    cpu.words[SEGMENTS / 4] = cpu.vl / 128;
    this.symbols.set(NO_SYMBOL, 0);
    this.target = {
      resolve: ({ symbol, offset }) => this.resolve(symbol) + offset,
      pages: ARENA.end / WASM_PAGE,
      isShared: isShared(memory),
    };
    this.env = { memory };
    // V8 compiles an adapter for each import of JavaScript, so the modules share bridges that pass their requests on.
    const names = Object.keys(natives);
    const bridges = names.map((name) =>
      simpleModule(name, ['request'], [code('call', [getLocal('request')], name)], names),
    );
    [this.env.host, this.env.locate] = this.compileAll(bridges, natives);
    this.env.zero = this.compile(zeroing(cpu.vl));
    const settling = new Form(settlingStencil(closureSettings(cpu, false)), this.resolve, cpu.vl);
    this.env.settle = this.compile({ ...settling.asFunction(loadWord(NZCV_OFFSET)), imports: [] });
  }

  readonly resolve = (symbol: string): number => {
    let value = this.symbols.get(symbol);
    if (value === undefined) {
      value = symbol.startsWith(CONSTANT_MARK) ? this.copyOf(fromHex(symbol.slice(1))) : this.linked(symbol);
      this.symbols.set(symbol, value);
    }
    return value;
  };

  /** Whether there may be no room for the constants of another module. */
  get isFull(): boolean {
    return this.tablesEnd > (TABLES + COUNTERS) / 2;
  }

  /** A native's part of a request, or a table's address. A table is copied into the memory. */
  private linked(name: string): number {
    const link = this.ownLinks.get(name) ?? linkNamed(name);
    if ('args' in link) return (this.calls.push(byLanes(this.cpu, link)) - 1) << 4;
    const { buffer, byteOffset, byteLength } = link.bind();
    return this.copyOf(new Uint8Array(buffer, byteOffset, byteLength));
  }

  private copyOf(bytes: Uint8Array): number {
    const copy = this.cpu.elements(Uint8Array, this.tablesEnd, bytes.length);
    copy.set(bytes);
    this.tablesEnd += (bytes.length + 15) & ~15;
    return copy.byteOffset;
  }

  compile(module: Module, imports?: WebAssembly.ModuleImports): Run {
    return this.compileAll([module], imports)[0];
  }

  /** Functions with the same imports cost far less together than apart. */
  compileAll(modules: readonly Module[], imports?: WebAssembly.ModuleImports): Run[] {
    const compiled = compileModule(encodeModules(modules, this.target));
    const exports = instantiate(compiled, imports ? Object.assign(imports, this.env) : this.env);
    return modules.map((_, index) => exports[exportName(index)] as Run);
  }
}
