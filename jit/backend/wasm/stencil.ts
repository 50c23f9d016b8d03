// A stencil is the WebAssembly of one form, with holes for its operands and for the tables and natives of one CPU.
import type { Instruction } from '../../../src/isa/instruction.js';
import {
  type FormFacts,
  OUTCOMES,
  planClosure,
  planQuickClosure,
  planSettling,
  type Variant,
} from '../../plan/closure-plan.js';
import type { Part } from '../../plan/parts.js';
import type { Settings } from '../../specializer/settings.js';
import { FormStore } from '../form-store.js';
import { PlanLowerer } from '../lower-plan.js';
import type { Operand } from '../operands.js';
import { WasmEmitter } from './emitter.js';
import { toHex } from './hex.js';
import { WasmLowering } from './lowering.js';
import { encodeFragment } from './module/binary.js';
import type { ValueType } from './module/code.js';
import { operandOf, SERVICES } from './symbols.js';

/** A stencil stands within these two blocks. It leaves the first if its branch is taken, and the second if it fails. */
export const STENCIL_LABELS = ['taken', 'body'] as const;

/** The locals of every function that holds stencils. The numbered ones are the stencils' own. */
export const COMMON_LOCALS: ReadonlyMap<string, ValueType> = new Map([
  ...['argument', 'exit', 'left', 'at', 'block', 'i32 0', 'i32 1'].map((name) => [name, 'i32'] as const),
  ...[0, 1, 2, 3, 4, 5].map((n) => [`i64 ${n}`, 'i64'] as const),
  ...[0, 1].map((n) => [`v128 ${n}`, 'v128'] as const),
]);

/** Encoded instructions, with holes. */
export interface Fragment {
  /** In hexadecimal, which packs better than base 64. */
  readonly code: string;
  /** Four numbers for each hole: how far it is past the one before, the index of its symbol, its offset and its stride. */
  readonly holes: readonly number[];
  /** Where each stretch starts and ends that is copied for every 128 bits of a vector. */
  readonly repeats?: readonly number[];
  /** The locals that it needs after the common ones. */
  readonly locals: readonly ValueType[];
}

export interface Stencil extends FormFacts {
  /** Nothing, if only the interpreter can run the instruction. */
  readonly main?: Fragment;
  /** If there is one, the main code is only for ordinary results, and this finishes what it cannot do. */
  readonly careful?: Fragment;
  /** What holes name. The operands have the indexes from -1 down. */
  readonly symbols: readonly string[];
  readonly operands: readonly Operand[];
  readonly canFail: boolean;
  /** It goes over the segments of a vector. */
  readonly isPiecewise: boolean;
  /** How many ops it has. */
  readonly size: number;
  /** Its place in the module of the commonest forms, if it is there. */
  starterIndex?: number;
}

/** Gives a stencil's variables the places of the common locals, as far as those go. */
function placed(variables: ReadonlyMap<string, ValueType>): Map<string, ValueType> {
  const rest = [...variables].filter(([name]) => name !== 'exit' && name !== 'budget');
  const common = [...COMMON_LOCALS].map(([name, type]) => {
    const index = name.startsWith(type) ? rest.findIndex(([, own]) => own === type) : -1;
    return index < 0 ? ([name, type] as const) : rest.splice(index, 1)[0];
  });
  return new Map([...common, ...rest]);
}

const indexIn = (names: string[], name: string): number =>
  names.includes(name) ? names.indexOf(name) : names.push(name) - 1;

function stencilOf(settings: Settings, facts: FormFacts, main: readonly Part[], careful?: readonly Part[]): Stencil {
  const [symbols, operands]: [string[], string[]] = [[], []];
  const [first, second] = (careful ? [main, careful] : [main]).map((parts) => {
    const lowerer = new PlanLowerer(settings, () => new WasmLowering());
    const options = { vl: undefined, held: new Map(), isAnnotated: false, omitsCounting: false };
    const emitter = new WasmEmitter({ ...options, resumes: parts === careful }, { [OUTCOMES.taken]: 'taken' });
    const body = emitter.statements(lowerer.lower(parts));
    const locals = placed(emitter.locals);
    const holes: number[] = [];
    let latest = 0;
    const { bytes, repeats } = encodeFragment({ locals, body, imports: SERVICES }, STENCIL_LABELS, (hole, at) => {
      const { symbol, offset, stride = 0 } = hole;
      holes.push(
        at - latest,
        operandOf(symbol) ? ~indexIn(operands, symbol) : indexIn(symbols, symbol),
        offset,
        stride,
      );
      latest = at;
      return 0;
    });
    const fragment: Fragment = {
      code: toHex(bytes),
      holes,
      repeats: repeats.length > 0 ? repeats : undefined,
      locals: [...locals.values()].slice(COMMON_LOCALS.size),
    };
    return { fragment, emitter, size: lowerer.size };
  });
  return {
    main: first.fragment,
    careful: second?.fragment,
    symbols,
    operands: operands.map((symbol) => operandOf(symbol) as Operand),
    canFail: first.emitter.setsExit,
    isPiecewise: first.emitter.isPiecewise,
    size: first.size,
    ...facts,
  };
}

function instructionStencil(settings: Settings, instruction: Instruction, given: Variant): Stencil {
  // With 64-bit words, nothing is gained by assuming that registers are small.
  const variant = { ...given, wide: true };
  const { parts, observed, facts } = planClosure({ ...settings, hostFuses: false }, instruction, variant);
  const quick = observed.usesFloatMode ? planQuickClosure(settings, instruction, variant) : undefined;
  if (quick) return stencilOf(settings, { ...facts, hostFuses: quick.facts.hostFuses }, quick.parts, parts);
  const stencil = stencilOf(settings, { ...facts, hostFuses: undefined }, parts);
  return observed.isRefused ? { ...stencil, main: undefined } : stencil;
}

export const STENCILS: FormStore<Stencil> = new FormStore('wasm', instructionStencil);

export const settlingStencil = (settings: Settings): Stencil =>
  STENCILS.findByName('settling', settings, () => stencilOf(settings, { vl: settings.vl }, planSettling(settings)));
