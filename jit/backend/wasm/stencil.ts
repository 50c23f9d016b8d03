// A stencil is the WebAssembly of one form, with holes for its operands and for the addresses of one CPU.
import type { Instruction } from '../../../src/isa/instruction.js';
import { OUTCOMES, planClosure, planSettling, type Validity, validityOf } from '../../plan/closure-plan.js';
import type { Part } from '../../plan/parts.js';
import type { Generality, Settings } from '../../specializer/settings.js';
import { FormStore } from '../form-store.js';
import { PlanLowerer } from '../lower-plan.js';
import { WasmEmitter } from './emitter.js';
import { toHex } from './hex.js';
import { WasmLowering } from './lowering.js';
import { encodeFragment } from './module/binary.js';
import type { ValueType } from './module/code.js';
import { type Operand, operandOf } from './operands.js';
import { SERVICES, STATE } from './symbols.js';

/** A stencil stands within these two blocks. It leaves the first if its branch is taken, and the second if it fails. */
export const STENCIL_LABELS = ['taken', 'body'] as const;

/** The locals of every function that holds stencils. The numbered ones are the stencils' own. */
export const COMMON_LOCALS: ReadonlyMap<string, ValueType> = new Map([
  ...['argument', 'exit', 'left', 'at', 'block', 'i32 0', 'i32 1'].map((name) => [name, 'i32'] as const),
  ...[0, 1, 2, 3, 4, 5].map((n) => [`i64 ${n}`, 'i64'] as const),
  ...[0, 1].map((n) => [`v128 ${n}`, 'v128'] as const),
]);

export interface Stencil extends Validity {
  /** In hexadecimal, which packs better than base 64. Nothing, if only the interpreter can run the instruction. */
  readonly code?: string;
  /** By symbol, how far each hole is past the one before, and then what is added to the symbol there. */
  readonly holes: Readonly<Record<string, readonly number[]>>;
  readonly operands: readonly Operand[];
  /** The place of each hole for an operand, and then the index of that operand. */
  readonly operandHoles: readonly number[];
  /** The locals that it needs after the common ones. */
  readonly locals: readonly ValueType[];
  readonly canFail: boolean;
  /** It has a loop over the segments of a vector. */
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

function stencilOf(settings: Settings, parts: readonly Part[], validity: Validity): Stencil {
  const lowerer = new PlanLowerer(settings, () => new WasmLowering());
  const options = { vl: undefined, held: new Map(), isAnnotated: false, omitsCounting: false };
  const emitter = new WasmEmitter(options, { [OUTCOMES.taken]: 'taken' });
  const body = emitter.statements(lowerer.lower(parts));
  const locals = placed(emitter.locals);
  const holes: Record<string, number[]> = { [STATE]: [] };
  const latest = new Map<string, number>();
  const [symbols, operandHoles]: [string[], number[]] = [[], []];
  const bytes = encodeFragment({ locals, body, imports: SERVICES }, STENCIL_LABELS, ({ symbol, offset }, at) => {
    if (operandOf(symbol))
      operandHoles.push(at, symbols.includes(symbol) ? symbols.indexOf(symbol) : symbols.push(symbol) - 1);
    else holes[symbol] = [...(holes[symbol] ?? []), at - (latest.get(symbol) ?? 0), offset];
    latest.set(symbol, at);
    return 0;
  });
  return {
    code: toHex(bytes),
    holes,
    operands: symbols.map((symbol) => operandOf(symbol) as Operand),
    operandHoles,
    locals: [...locals.values()].slice(COMMON_LOCALS.size),
    canFail: emitter.setsExit,
    isPiecewise: locals.has('piece'),
    size: lowerer.size,
    ...validity,
  };
}

/** With 64-bit words, nothing is gained by assuming that registers are small. */
function instructionStencil(settings: Settings, instruction: Instruction, generality: Generality): Stencil {
  const { parts, observed } = planClosure(settings, instruction, { ...generality, wide: true });
  const stencil = stencilOf(settings, parts, validityOf(settings, observed));
  return observed.isRefused ? { ...stencil, code: undefined } : stencil;
}

export const STENCILS: FormStore<Stencil> = new FormStore('wasm', instructionStencil);

export const settlingStencil = (settings: Settings): Stencil =>
  STENCILS.findByName('settling', settings, () => stencilOf(settings, planSettling(settings), { vl: settings.vl }));
