import type { Interpreter } from '../../../interp/interpreter.js';
import type { Compiled } from '../../../jit/cache/translations.js';
import type { Engine } from '../../../jit/dispatch/engine.js';
import { createJit } from '../../../jit/dispatch/jit.js';
import type { CodeSource } from '../../../jit/frontend/code-source.js';
import type { Probe } from '../../../jit/profiling/probe.js';
import type { Counts } from '../../../jit/runtime/counts.js';
import type { Cpu } from '../../core/cpu.js';
import type { EngineName, Settings } from '../options.js';
import { CheckEngine } from './cross-check.js';
import type { Hooks } from './hooks.js';
import { callEmbedder } from './internal-error.js';

/** How often a block runs as closures. `check` tries both tiers. */
const THRESHOLDS = { auto: undefined, jit: 0, check: 1 };

function canGenerateCode(): boolean {
  try {
    new Function('');
    return true;
  } catch {
    return false;
  }
}

/** The engine that was asked for, or the interpreter if `auto` may not generate code. */
export function usableEngine({ engine, onWarning }: Settings): EngineName {
  if (engine === 'interp' || canGenerateCode()) return engine;
  if (engine !== 'auto') throw new Error(`the ${engine} engine needs new Function, which is forbidden here`);
  onWarning('new Function is forbidden here, so all code runs on the interpreter');
  return 'interp';
}

/** What an engine runs, and whom it tells. */
export interface EngineOwner extends CodeSource {
  readonly cpu: Cpu;
  readonly interpreter: Interpreter;
  readonly counts: Counts;
  readonly hooks: Pick<Hooks, 'translations'>;
}

/** Makes a machine's engines, one after another. */
export class Engines {
  /** Until the host refuses a module. */
  private usesWasm = true;

  constructor(
    private readonly settings: Settings,
    private readonly owner: EngineOwner,
  ) {}

  /** What is likely to get round a fault in the current one. */
  get remedy(): string {
    const isWasm = this.usesWasm && this.owner.cpu.memory.arena.wasmMemory !== undefined;
    return isWasm ? '--no-wasm (the option wasm: false)' : "--engine interp (the option engine: 'interp')";
  }

  /** The interpreter alone needs no engine. */
  create(probe: Probe | undefined): Engine | undefined {
    const { owner, usesWasm } = this;
    const { engine, jit, onWarning } = this.settings;
    const { cpu, interpreter, counts, hooks } = owner;
    if (engine === 'interp') return undefined;
    const onTranslate = (compiled: Compiled): void =>
      callEmbedder(() => {
        const { address, name, source, wasm } = compiled;
        jit.onTranslate?.(compiled);
        for (const { hook } of hooks.translations.items) hook({ address, name, source, ...(wasm && { wasm }) });
      });
    const onRefusal = ({ message }: Error): void => {
      this.usesWasm = false;
      callEmbedder(() =>
        onWarning(`the host refused a WebAssembly module, so svejit goes on in JavaScript alone (${message})`),
      );
    };
    const hasReader = (): boolean => hooks.translations.items.length > 0 || jit.onTranslate !== undefined;
    const options = {
      threshold: THRESHOLDS[engine],
      ...jit,
      onTranslate,
      onRefusal,
      hasReader,
      counts,
      usesWasm,
      probe,
    };
    return engine === 'check' ? new CheckEngine(cpu, owner, interpreter, options) : createJit(cpu, owner, options);
  }
}
