import type { Interpreter } from '../../../interp/interpreter.js';
import type { Engine } from '../../../jit/dispatch/engine.js';
import { createJit } from '../../../jit/dispatch/jit.js';
import type { CodeSource } from '../../../jit/frontend/code-source.js';
import type { Cpu } from '../../core/cpu.js';
import type { EngineName, Settings } from '../options.js';
import { CheckEngine } from './cross-check.js';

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

/** The interpreter alone needs no engine. */
export function createEngine(
  { engine, jit }: Settings,
  cpu: Cpu,
  source: CodeSource,
  interpreter: Interpreter,
): Engine | undefined {
  if (engine === 'interp') return undefined;
  const options = { threshold: THRESHOLDS[engine], ...jit };
  return engine === 'check' ? new CheckEngine(cpu, source, interpreter, options) : createJit(cpu, source, options);
}
