import { ZA_ON } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { PlanLowerer } from '../backend/lower-plan.js';
import { PIECE_START, WasmEmitter } from '../backend/wasm/emitter.js';
import { WasmLowering } from '../backend/wasm/lowering.js';
import { block, type Code, code, getLocal, i32, ifElse, type Module } from '../backend/wasm/module/code.js';
import { SERVICES } from '../backend/wasm/services.js';
import { storeWord } from '../backend/wasm/symbols.js';
import type { Part } from '../plan/parts.js';
import { type Operand, operandName } from '../runtime/operands.js';
import { OUTCOMES } from '../runtime/records.js';
import { BYTES_DONE } from '../runtime/scratch.js';
import type { Settings } from '../specializer/settings.js';
import type { Variant, WasmForm } from './form.js';
import { planClosure, planQuickClosure } from './plan.js';
import { stencilOf } from './stencil.js';

/** A form with more ops is surely too large to paste. */
const MAX_STENCIL_SIZE = 120;

/** Makes the functions of one form, which share its operands. */
export class FormEmitter {
  readonly operands: Operand[] = [];
  /** Of the latest function. */
  size = 0;
  isPiecewise = false;

  constructor(private readonly settings: Settings) {}

  readonly indexOf = (operand: Operand): number => {
    const index = this.operands.findIndex((known) => operandName(known) === operandName(operand));
    return index < 0 ? this.operands.push(operand) - 1 : index;
  };

  /** `ending` is what it gives if it takes no exit, and `onExit` comes first if it does. */
  function(name: string, parts: readonly Part[], ending: Code, onExit: readonly Code[] = []): Module {
    const lowerer = new PlanLowerer(this.settings, () => new WasmLowering());
    const emitter = new WasmEmitter({
      resumes: name === 'careful',
      operand: (operand) => code('i64.load32_s', [getLocal('argument')], 4 * this.indexOf(operand)),
    });
    const attempt = block('block', 'body', [...emitter.statements(lowerer.lower(parts)), code('return', [ending])]);
    this.size = lowerer.size;
    this.isPiecewise = emitter.isPiecewise;
    const progress = onExit.length > 0 && emitter.isPiecewise ? [storeWord(BYTES_DONE, getLocal(PIECE_START))] : [];
    const body = [attempt, ...progress, ...onExit, getLocal('exit')];
    return { name, locals: emitter.locals, body, imports: SERVICES, isForModules: true };
  }
}

/** Floating point has quick code for ordinary results, and careful code that takes over at the first odd piece. */
export function wasmForm(settings: Settings, instruction: Instruction, given: Variant): WasmForm {
  // With 64-bit words, nothing is gained by assuming that registers are small.
  const variant = { ...given, wide: true };
  // Careful code is rare enough to serve every host, but what targets ZA has no other.
  const isForZa = (instruction.encoding.needs & ZA_ON) !== 0;
  const { parts, observed, facts } = planClosure(
    { ...settings, hostFuses: isForZa && settings.hostFuses },
    instruction,
    variant,
  );
  const quick = observed.usesFloatMode ? planQuickClosure(settings, instruction, variant) : undefined;
  const emitter = new FormEmitter(settings);
  const done = i32(OUTCOMES.done);
  const helpers = quick && [emitter.function('careful', parts, done)];
  const handOver = code('return', [code('call', [getLocal('argument')], 'careful')]);
  const ifOdd = ifElse(code('i32.eq', [getLocal('exit'), i32(OUTCOMES.result)]), [handOver], []);
  const module = { ...emitter.function('form', quick?.parts ?? parts, done, quick ? [ifOdd] : []), helpers };
  const mayPaste =
    !quick && !facts.isRefused && !observed.usesArray && !observed.isScattered && emitter.size <= MAX_STENCIL_SIZE;
  const stencil = mayPaste
    ? stencilOf({ ...settings, hostFuses: false }, instruction, variant, emitter.indexOf)
    : undefined;
  return {
    ...facts,
    hostFuses: quick || isForZa ? (quick?.facts ?? facts).hostFuses : undefined,
    assumesSmall: undefined,
    stencil,
    repeats: Boolean(stencil?.repeats.length) || undefined,
    operands: emitter.operands,
    size: emitter.size,
    isPiecewise: emitter.isPiecewise || undefined,
    module,
  };
}
