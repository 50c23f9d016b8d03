import type { Cpu } from '../../src/core/cpu.js';
import { usableMemory } from './backends.js';
import type { Dispatcher } from './dispatcher.js';
import type { CodeSource } from './engine.js';
import { JavaScriptDispatcher } from './js/dispatcher.js';
import type { JitOptions } from './options.js';
import { WasmDispatcher } from './wasm/dispatcher.js';

/** A profiler watches each closure and region from JavaScript, so with one only vector regions are WebAssembly. */
export function createJit(cpu: Cpu, code: CodeSource, options: JitOptions): Dispatcher {
  return usableMemory(cpu) && !options.probe
    ? new WasmDispatcher(cpu, code, options)
    : new JavaScriptDispatcher(cpu, code, options);
}
