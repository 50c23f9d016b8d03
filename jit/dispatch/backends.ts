import type { Cpu } from '../../src/core/cpu.js';
import type { Backend } from '../backend/backend.js';
import type { JavaScriptCompiler } from '../backend/js/compiler.js';
import { JavaScriptBackend } from '../backend/js/region.js';
import type { Step } from '../plan/footprint.js';
import type { Entry } from './cache.js';
import type { Costs } from './heat.js';

const JAVASCRIPT_COSTS: Costs = { perInstruction: 60_000, perOp: 5000, saving: 0.5 };

/** Chooses between the back ends that a CPU has. */
export class Backends {
  private readonly javaScript: Backend;

  constructor(cpu: Cpu, compiler: JavaScriptCompiler) {
    this.javaScript = new JavaScriptBackend(cpu, compiler);
  }

  choose(_steps: readonly Step[]): Backend {
    return this.javaScript;
  }

  costsOf(_entry: Entry): Costs {
    return JAVASCRIPT_COSTS;
  }
}
