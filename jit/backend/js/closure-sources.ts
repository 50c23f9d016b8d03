// The sources of closures serve every machine in the process. The build makes the common ones ahead of time.
import type { Instruction } from '../../../src/isa/instruction.js';
import { formKey } from '../../plan/forms.js';
import { findPrebuilt } from '../../prebuilt.js';
import type { Generality, Settings } from '../../specializer/settings.js';
import { type ClosureSource, closureSource } from './closure.js';

/** By form, then one for each FPCR, vector length and set of features that makes a difference to it. */
export const CLOSURE_SOURCES: Map<string, ClosureSource[]> = new Map();

/** Nothing, if only the interpreter can run the instruction. */
export function findClosureSource(
  settings: Settings,
  instruction: Instruction,
  generality: Generality,
): ClosureSource | undefined {
  const key = `${formKey(instruction)}${generality.wide ? ' wide' : ''}${generality.located ? ' located' : ''}${settings.journal ? ' journal' : ''}`;
  let sources = CLOSURE_SOURCES.get(key);
  if (!sources) {
    sources = findPrebuilt<ClosureSource[]>(key) ?? [];
    CLOSURE_SOURCES.set(key, sources);
  }
  let source = sources.find(
    ({ fpcr = settings.fpcr, vl = settings.vl, features }) =>
      fpcr === settings.fpcr &&
      vl === settings.vl &&
      (features === undefined || features === [...settings.features].join()),
  );
  if (!source) {
    source = closureSource(settings, instruction, generality);
    sources.push(source);
  }
  return source.source === '' ? undefined : source;
}
