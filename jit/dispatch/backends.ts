import type { Cpu } from '../../src/core/cpu.js';
import type { Backend } from '../backend/backend.js';
import { JavaScriptCompiler } from '../backend/js/compiler.js';
import { JavaScriptBackend } from '../backend/js/region.js';
import { hasVectors } from '../backend/wasm/features.js';
import { Host } from '../backend/wasm/host.js';
import { WasmBackend } from '../backend/wasm/region.js';
import type { Step } from '../plan/footprint.js';
import type { Link } from '../runtime/links.js';
import type { JitOptions } from './options.js';

/** A CPU's WebAssembly memory, if it has one, that is wanted, and the host has vector instructions. */
export function usableMemory({ memory }: Cpu, { usesWasm = true }: JitOptions): WebAssembly.Memory | undefined {
  const { wasmMemory } = memory.arena;
  return usesWasm && wasmMemory && hasVectors(wasmMemory) ? wasmMemory : undefined;
}

/** Chooses between the back ends that a CPU has. */
export class Backends {
  readonly compiler: JavaScriptCompiler;
  readonly javaScript: JavaScriptBackend;
  private ownHost: Host | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly ownLinks: ReadonlyMap<string, Link>,
    private readonly wasmMemory: WebAssembly.Memory | undefined,
    private readonly isAllWasm: boolean,
  ) {
    this.compiler = new JavaScriptCompiler(cpu, ownLinks);
    this.javaScript = new JavaScriptBackend(cpu, this.compiler);
  }

  /** Only for a CPU with a usable memory. */
  get host(): Host {
    this.ownHost ??= new Host(this.cpu, this.wasmMemory as WebAssembly.Memory, this.ownLinks);
    return this.ownHost;
  }

  get isFull(): boolean {
    return this.ownHost?.isFull ?? false;
  }

  choose(steps: readonly Step[]): Backend {
    const wantsWasm = this.isAllWasm || steps.some(({ footprint }) => footprint.vectorUse !== 'none');
    return wantsWasm && this.wasmMemory ? new WasmBackend(this.host) : this.javaScript;
  }
}
