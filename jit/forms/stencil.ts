// A stencil is a form's WebAssembly with holes. It finds general registers in locals, and leaves them there.
import { NZCV_OFFSET, SP, X_OFFSET } from '../../src/core/layout.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { PlanLowerer } from '../backend/lower-plan.js';
import type { EntryReader, LookUp } from '../backend/lowering.js';
import { type Access, isConstant, NO_OPS, Op, TRUE } from '../backend/op.js';
import { shiftedOperand } from '../backend/operands.js';
import type { Expression, Statement } from '../backend/statements.js';
import { WasmEmitter } from '../backend/wasm/emitter.js';
import { toHex } from '../backend/wasm/hex.js';
import { WasmLowering } from '../backend/wasm/lowering.js';
import { encodeFragment } from '../backend/wasm/module/binary.js';
import { type Code, code, getLocal, type Symbolic, type ValueType } from '../backend/wasm/module/code.js';
import { SERVICES } from '../backend/wasm/services.js';
import { widened } from '../backend/wasm/words.js';
import { type Extent, type Node, placeOf } from '../ir/node.js';
import type { Part } from '../plan/parts.js';
import type { Operand } from '../runtime/operands.js';
import { OUTCOMES } from '../runtime/records.js';
import { FLAG_OPERANDS } from '../runtime/scratch.js';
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
  'i64.load32_s': (whole) => code('i64.extend_i32_s', [code('i32.wrap_i64', [whole])]),
  'i64.load16_u': (whole) => code('i64.and', [whole, code('i64.const', [], 0xffff)]),
  'i64.load8_u': (whole) => code('i64.and', [whole, code('i64.const', [], 0xff)]),
};

/** An access that always happens, at a register plus an immediate. The paster looks those up itself. */
interface PlainAccess {
  readonly extent: Extent;
  readonly base: Operand;
  readonly offset: Operand | undefined;
}

function plainAccessOf([part]: readonly Part[]): PlainAccess | undefined {
  const check = part.kind === 'transaction' && part.transaction.effects.find(({ node }) => node.op === 'inTlb');
  if (!check || (check.node.detail as Extent).from !== 0) return undefined;
  const [address] = check.node.args;
  const isSum = address.op === 'unsigned' && address.size === 64 && address.args[0].op === 'add';
  const [register, immediate] = isSum ? address.args[0].args : [address];
  if (register.op !== 'register' || register.size !== 8 || placeOf(register).offset !== X_OFFSET) return undefined;
  const row = placeOf(register).base;
  const base = row.op === 'shiftLeft' ? shiftedOperand(row) : undefined;
  if (!base || (immediate && (immediate.op !== 'variable' || immediate.detail !== 'imm'))) return undefined;
  return { extent: check.node.detail as Extent, base, offset: immediate && ['imm', 'low'] };
}

/** Stands for the place of that access. */
const PLACE = 'place';

class StencilLowering extends WasmLowering {
  constructor(private readonly plain: PlainAccess | undefined) {
    super();
  }

  protected override lookUp(entry: EntryReader, base: Node, extent: Extent): LookUp {
    if (extent !== this.plain?.extent) return super.lookUp(entry, base, extent);
    return { isHit: TRUE, place: widened(new Op('variable', 'i32', NO_OPS, 0, PLACE)) };
  }
}

class StencilEmitter extends WasmEmitter {
  readonly reads: Set<number> = new Set();
  readonly writes: Set<number> = new Set();
  /** It writes a general register in a way that its local could not follow. */
  losesTrack = false;
  readsState = false;
  callsNative = false;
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

  protected override expression(expression: Expression): Code {
    const { name, detail } = expression.op;
    this.callsNative ||= name === 'call';
    return name === 'variable' && detail === PLACE ? getLocal(PLACE) : super.expression(expression);
  }

  protected override access(access: Access, base: Expression, value?: Code): Code {
    const { space, offset, view } = access;
    const isFixed = isConstant(base.op) && base.op.value === 0;
    const flagOperand = space === 'registers' && isFixed ? [FLAG_OPERANDS, FLAG_OPERANDS + 8].indexOf(offset) : -1;
    if (flagOperand >= 0) {
      // Only a form that follows what set them, in one block, reads them.
      const local = `flag operand ${flagOperand}`;
      if (value) return super.access(access, base, code('local.tee', [value], local));
      return (NARROWINGS[view] as (whole: Code) => Code)(getLocal(local));
    }
    if (space !== 'registers' || offset >= (isFixed ? X_OFFSET + 8 * (SP + 1) : NZCV_OFFSET))
      return super.access(access, base, value);
    const isOperand = base.op.name === 'operand' && offset === X_OFFSET;
    const isWhole = isOperand || (isFixed && offset % 8 === 0);
    const register = isOperand ? this.indexOf(base.op.detail as Operand) : ~offset;
    const local: Symbolic = { symbol: LOCAL, offset: register };
    if (value) {
      this.losesTrack ||= !isWhole || view !== 'i64.store';
      // What is written only sometimes is in its local afterwards only if it was before.
      if (this.conditions > 0) this.reads.add(register);
      this.writes.add(register);
      return code('local.set', [value], local);
    }
    const narrow = isWhole ? NARROWINGS[view] : undefined;
    this.readsState ||= !narrow;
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
  const { parts } = planClosure(settings, instruction, variant);
  const plain = plainAccessOf(parts);
  const body = emitter.statements(new PlanLowerer(settings, () => new StencilLowering(plain)).lower(parts));
  if (plain) emitter.reads.add(indexOf(plain.base));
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
  return {
    code: toHex(bytes),
    ...{ holes, symbols, repeats, reads: [...emitter.reads], writes: [...emitter.writes] },
    access: plain && [
      plain.extent.to,
      Number(plain.extent.isWrite),
      indexOf(plain.base),
      plain.offset ? indexOf(plain.offset) : -1,
    ],
    readsState: emitter.readsState || undefined,
    callsNative: emitter.callsNative || undefined,
  };
}
