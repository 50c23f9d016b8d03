import type { JavaScriptCompiler } from '../backend/js/compiler.js';
import type { Host } from '../backend/wasm/host.js';
import type { Run } from '../backend/wasm/instantiate.js';
import type { FormLoader } from '../frontend/binder.js';

/** The language that an engine runs in. */
export interface Target extends FormLoader {
  /** It also serves those who want to read the JavaScript of a region that runs as WebAssembly. */
  readonly compiler: JavaScriptCompiler;
  /** Only for WebAssembly. */
  readonly host?: Host;
  /** Runs blocks from one on. It spends `BUDGET_LEFT`, and gives one of `STOPS`. */
  readonly drive: Run;
}
