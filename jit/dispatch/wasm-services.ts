// The one module that every engine starts with: the services that other modules import, and the driver.
import { NZCV_OFFSET, Z_OFFSET, Z_STRIDE } from '../../src/core/layout.js';
import type { Host } from '../backend/wasm/host.js';
import { encodeModules } from '../backend/wasm/module/binary.js';
import {
  block,
  type Code,
  callThrough,
  code,
  getLocal,
  go,
  i32,
  ifElse,
  type Module,
  plus,
  setLocal,
} from '../backend/wasm/module/code.js';
import { loadWord, storeWord } from '../backend/wasm/symbols.js';
import { planSettling } from '../forms/plan.js';
import { FormEmitter } from '../forms/wasm.js';
import { NATIVE_SLOTS } from '../runtime/records.js';
import { SEGMENTS, WIDE_REGISTERS } from '../runtime/scratch.js';
import { closureSettings } from '../specializer/settings.js';
import { GAUGE_SERVICES, noting } from './wasm-counting.js';
import { driver } from './wasm-driver.js';

const service = (name: string, locals: readonly string[], body: readonly Code[]): Module => ({
  name,
  locals: new Map(locals.map((local) => [local, 'i32'])),
  body,
  imports: [],
  isForModules: true,
});

/** V8 compiles an adapter for each import of JavaScript, so the modules share bridges that pass their requests on. */
const bridge = (name: string): Module => service(name, ['request'], [code('call', [getLocal('request')], name)]);

/** Calls a native's WebAssembly if that is loaded, and otherwise JavaScript. */
function callingNatives(): Module {
  const [request, slot] = ['request', 'slot'].map(getLocal);
  const entry = code('i32.shl', [code('i32.shr_u', [request, i32(4)]), i32(2)]);
  const isLoaded = code('local.tee', [code('i32.load', [entry], NATIVE_SLOTS)], 'slot');
  const direct = callThrough(slot, code('i32.and', [request, i32(15)]), false);
  return service('host', ['request', 'slot'], [ifElse(isLoaded, [direct], [code('call', [request], 'host')], 'i32')]);
}

/** It is called only with a register that may be wide. */
function zeroing(): Module {
  const [mask, start, at] = ['mask', 'start', 'at'].map(getLocal);
  const others = code('i32.and', [loadWord(WIDE_REGISTERS), code('i32.xor', [mask, i32(-1)])]);
  const segments = block('loop', 'segments', [
    go('done', code('i32.eq', [code('local.tee', [plus(at, -16)], 'at'), start])),
    code('v128.store', [at, code('v128.const', [], new Array(16).fill(0))], Z_OFFSET),
    go('segments'),
  ]);
  const registers = block('loop', 'registers', [
    setLocal('start', code('i32.mul', [code('i32.ctz', [mask]), i32(Z_STRIDE)])),
    setLocal('at', code('i32.add', [start, code('i32.shl', [loadWord(SEGMENTS), i32(4)])])),
    block('block', 'done', [segments]),
    go('registers', code('local.tee', [code('i32.and', [mask, plus(mask, -1)])], 'mask')),
  ]);
  return service('zero', ['mask', 'start', 'at'], [storeWord(WIDE_REGISTERS, others), registers, i32(0)]);
}

/** It takes a while to make, and is the same for every CPU. */
let settling: Module | undefined;

/** Its functions are `SERVICES`, the driver, both drivers for a profiler, `COUNTING_SLOTS`, and any methods that the build has compiled. */
export function encodeServices({ cpu, target }: Host, methods: readonly Module[] = []): Uint8Array<ArrayBuffer> {
  const settings = closureSettings(cpu, false);
  settling ??= new FormEmitter(settings).function('settle', planSettling(settings), loadWord(NZCV_OFFSET));
  const imports = ['host', 'locate', 'count', 'ask'];
  const first = { ...callingNatives(), imports, importsJavaScript: true, hasTable: true };
  const note = noting(methods);
  const drivers = [undefined, note].flatMap((each) =>
    [true, false].map((isForCall) => driver(isForCall, methods, each)),
  );
  return encodeModules(
    [first, bridge('locate'), settling, zeroing(), ...drivers, ...GAUGE_SERVICES, note, ...methods],
    target,
  );
}
