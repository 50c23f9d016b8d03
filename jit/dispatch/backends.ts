import type { Cpu } from '../../src/core/cpu.js';
import type { Backend } from '../backend/backend.js';
import type { JavaScriptCompiler } from '../backend/js/compiler.js';
import { JavaScriptBackend } from '../backend/js/region.js';
import { hasVectors } from '../backend/wasm/features.js';
import { WasmBackend } from '../backend/wasm/region.js';
import type { Step } from '../plan/footprint.js';
import type { Entry } from './cache.js';
import type { Costs } from './heat.js';

const JAVASCRIPT_COSTS: Costs = { perInstruction: 60_000, perOp: 5000, saving: 0.5 };

/** Chooses between the back ends that a CPU has. */
export class Backends {
  private readonly javaScript: Backend;
  private wasm: Backend | undefined = undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly compiler: JavaScriptCompiler,
  ) {
    this.javaScript = new JavaScriptBackend(cpu, compiler);
  }

  choose(steps: readonly Step[]): Backend {
    const memory = this.cpu.memory.arena.wasmMemory;
    const hasVectorWork = steps.some(({ footprint }) => footprint.vectorUse !== 'none');
    if (!hasVectorWork || !memory || !hasVectors(memory)) return this.javaScript;
    this.wasm ??= new WasmBackend(this.cpu, memory, this.compiler);
    return this.wasm;
  }

  costsOf(_entry: Entry): Costs {
    return JAVASCRIPT_COSTS;
  }
}
