// A stencil is a form's WebAssembly with holes. It finds general registers in locals, and writes them through.
import { NZCV_OFFSET, SP, X_OFFSET } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { PlanLowerer } from '../backend/lower-plan.js';
import { type Access, isConstant } from '../backend/op.js';
import type { Expression, Statement } from '../backend/statements.js';
import { WasmEmitter } from '../backend/wasm/emitter.js';
import { toHex } from '../backend/wasm/hex.js';
import { WasmLowering } from '../backend/wasm/lowering.js';
import { encodeFragment } from '../backend/wasm/module/binary.js';
import { type Code, code, type Symbolic, type ValueType } from '../backend/wasm/module/code.js';
import { SERVICES } from '../backend/wasm/services.js';
import type { Operand } from '../runtime/operands.js';
import { OUTCOMES } from '../runtime/records.js';
import type { Settings } from '../specializer/settings.js';
import { HOLES, STENCIL_LOCALS, type Stencil, type Variant } from './form.js';
import { planClosure } from './plan.js';

/** A larger stencil is not worth its copies. */
const MAX_BYTES = 260;

/** The symbols of holes that are not the host's to fill. No other starts with a space. */
const [OPERAND, LOCAL] = [' operand', ' local'];
const KINDS: Readonly<Record<string, number | undefined>> = {
  [OPERAND]: HOLES.operand,
  [LOCAL]: HOLES.local,
  ' taken': HOLES.taken,
  ' failed': HOLES.failed,
};

/** What each kind of load makes of a whole register. */
const NARROWINGS: Readonly<Record<string, ((whole: Code) => Code) | undefined>> = {
  'i64.load': (whole) => whole,
  'i64.load32_u': (whole) => code('i64.extend_i32_u', [code('i32.wrap_i64', [whole])]),
  'i64.load32_s': (whole) => code('i64.extend32_s', [whole]),
  'i64.load16_u': (whole) => code('i64.and', [whole, code('i64.const', [], 0xffff)]),
  'i64.load8_u': (whole) => code('i64.and', [whole, code('i64.const', [], 0xff)]),
};

class StencilEmitter extends WasmEmitter {
  readonly reads: Set<number> = new Set();
  readonly writes: Set<number> = new Set();
  /** It writes a general register in a way that its local could not follow. */
  losesTrack = false;
  private conditions = 0;

  constructor(private readonly indexOf: (operand: Operand) => number) {
    super({
      mayRepeat: true,
      operand: (operand) => code('i64.const', [], { symbol: OPERAND, offset: indexOf(operand) }),
      labelOf: (outcome) => (outcome === OUTCOMES.taken ? ' taken' : ' failed'),
    });
  }

  protected override conditional(statement: Statement & { kind: 'if' }, output: Code[]): void {
    this.conditions++;
    super.conditional(statement, output);
    this.conditions--;
  }

  protected override access(access: Access, base: Expression, value?: Code): Code {
    const { space, offset, view } = access;
    const isFixed = isConstant(base.op) && base.op.value === 0;
    if (space !== 'registers' || offset >= (isFixed ? X_OFFSET + 8 * (SP + 1) : NZCV_OFFSET))
      return super.access(access, base, value);
    const isOperand = base.op.name === 'operand' && offset === X_OFFSET;
    const isWhole = isOperand || (isFixed && offset % 8 === 0);
    const register = isOperand ? this.indexOf(base.op.detail as Operand) : ~offset;
    const local: Symbolic = { symbol: LOCAL, offset: register };
    if (value) {
      this.losesTrack ||= !isWhole || view !== 'i64.store';
      // What is written only sometimes is in its local afterwards only if it was before.
      (this.conditions > 0 ? this.reads : this.writes).add(register);
      return super.access(access, base, code('local.tee', [value], local));
    }
    const narrow = isWhole ? NARROWINGS[view] : undefined;
    if (!narrow) return super.access(access, base);
    this.reads.add(register);
    return narrow(code('local.get', [], local));
  }
}

/** Gives a stencil's variables the places of the shared locals. Nothing, if there are too few. */
function placed(variables: ReadonlyMap<string, ValueType>): Map<string, ValueType> | undefined {
  const rest = [...variables].filter(([name]) => name !== 'exit' && name !== 'argument');
  const locals = [...STENCIL_LOCALS].map(([name, type]) => {
    const index = name.startsWith(type) ? rest.findIndex(([, own]) => own === type) : -1;
    return index < 0 ? ([name, type] as const) : rest.splice(index, 1)[0];
  });
  return rest.length > 0 ? undefined : new Map(locals);
}

/** Nothing, if the form had better be called. A stencil fails at a miss in the TLB, and leaves that to the closure. */
export function stencilOf(
  given: Settings,
  instruction: Instruction,
  variant: Variant,
  indexOf: (operand: Operand) => number,
): Stencil | undefined {
  const settings = { ...given, passes: { ...given.passes, directMemory: true } };
  const emitter = new StencilEmitter(indexOf);
  const lowerer = new PlanLowerer(settings, () => new WasmLowering());
  const body = emitter.statements(lowerer.lower(planClosure(settings, instruction, variant).parts));
  const locals = placed(emitter.locals);
  if (!locals || emitter.losesTrack) return undefined;
  const [holes, symbols]: [number[], string[]] = [[], []];
  const { bytes, repeats } = encodeFragment({ locals, body, imports: SERVICES }, ({ symbol, offset, stride }, at) => {
    const kind = KINDS[symbol] ?? HOLES.symbol;
    if (kind === HOLES.symbol && !symbols.includes(symbol)) symbols.push(symbol);
    if (kind === HOLES.symbol) holes.push(at, kind, symbols.indexOf(symbol), offset, stride ?? 0);
    else holes.push(at, kind, offset, 0, 0);
    return 0;
  });
  if (bytes.length > MAX_BYTES) return undefined;
  return { code: toHex(bytes), holes, symbols, repeats, reads: [...emitter.reads], writes: [...emitter.writes] };
}
