import type { Cpu } from '../../src/core/cpu.js';
import { RefusedModuleError } from '../backend/wasm/instantiate.js';
import { usableMemory } from './backends.js';
import type { Dispatcher } from './dispatcher.js';
import type { CodeSource } from './engine.js';
import { JavaScriptDispatcher } from './js/dispatcher.js';
import type { JitOptions } from './options.js';
import { WasmDispatcher } from './wasm/dispatcher.js';

/** A profiler watches each closure and region from JavaScript, so with one only vector regions are WebAssembly. */
export function createJit(cpu: Cpu, code: CodeSource, options: JitOptions): Dispatcher {
  try {
    const isAllWasm = usableMemory(cpu, options) && !options.probe;
    return new (isAllWasm ? WasmDispatcher : JavaScriptDispatcher)(cpu, code, options);
  } catch (error) {
    if (!(error instanceof RefusedModuleError)) throw error;
    options.onRefusal?.(error);
    return new JavaScriptDispatcher(cpu, code, { ...options, usesWasm: false });
  }
}
