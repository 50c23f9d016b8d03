// Turns statements into a WebAssembly function.
import { instructionText } from '../../../src/isa/disassemble.js';
import type { Native, Table } from '../../runtime/links.js';
import { type Operand, operandName } from '../../runtime/operands.js';
import {
  BUDGET_LEFT,
  BYTES_DONE,
  CALL_ARGUMENTS,
  FLAG_OPERANDS,
  MISSED_ADDRESS,
  SEGMENTS,
  TESTED_MASK,
} from '../../runtime/scratch.js';
import { type Access, isConstant, type Op } from '../op.js';
import type { Expression, Statement } from '../statements.js';
import { withHoisting } from './hoisting.js';
import { isInBits, isUnrolled, type Local } from './locals.js';
import {
  block,
  type Code,
  code,
  comment,
  getLocal,
  i32,
  ifElse,
  type Module,
  plus,
  repeated,
  setLocal,
  type ValueType,
} from './module/code.js';
import { narrow, wrap } from './narrowing.js';
import { SERVICES } from './services.js';
import { loadWord, NO_SYMBOL, pooled } from './symbols.js';

const OPPOSITES: Readonly<Record<string, string | undefined>> = {
  'i64.eq': 'i64.ne',
  'i64.lt_s': 'i64.ge_s',
  'i64.lt_u': 'i64.ge_u',
  'i32.eq': 'i32.ne',
  'i32.lt_s': 'i32.ge_s',
  'i32.lt_u': 'i32.ge_u',
};
const MOVES: Readonly<Record<number, readonly [load: string, store: string]>> = {
  4: ['i64.load32_u', 'i64.store32'],
  8: ['i64.load', 'i64.store'],
  16: ['v128.load', 'v128.store'],
};
/** Scheduled variables of different types may share a name. */
const SUFFIXES: Readonly<Record<ValueType, string>> = { i32: 'w', i64: '', f64: 'f', v128: 'v' };

/** The local with the byte at which the current piece starts. It is 0 before the loop. */
export const PIECE_START = 'pieceStart';
const PIECE_BYTES = 16;

/** Half of the host's vector registers. */
const MAX_HOISTED = 8;
/** The most ops in a stencil's loop that is worth unrolling. */
const MAX_REPEATED = 64;

const typeOf = ({ type }: Op): ValueType => (type === 'condition' ? 'i32' : (type as ValueType));
const bytesOf = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));
/** A relaxed swizzle may do anything with the indexes from 16 to 127. */
const isPlainPattern = (op: Op): boolean =>
  isConstant(op) && bytesOf(op.detail as string).every((index) => index < 16 || index > 127);
const i64 = (value: number | bigint): Code => code('i64.const', undefined, value);

/** The index of the current piece, times a stride. */
function pieceTimes(stride: number): Code {
  const start = getLocal(PIECE_START);
  if (stride === PIECE_BYTES) return start;
  if (PIECE_BYTES % stride === 0 && stride > 0) return code('i32.shr_u', [start, i32(Math.log2(PIECE_BYTES / stride))]);
  return stride % PIECE_BYTES === 0
    ? code('i32.mul', [start, i32(stride / PIECE_BYTES)])
    : code('i32.mul', [pieceTimes(1), i32(stride)]);
}

/** Reads some bytes of a local, or with a value writes them. */
function inLocal({ name, bytes: size }: Local, start: number, bytes: number, value?: Code): Code {
  if (bytes === size) return value ? setLocal(name, value) : getLocal(name);
  const [mask, shift] = [2 ** (8 * bytes) - 1, i64(8 * start)];
  if (!value) return code('i64.and', [code('i64.shr_u', [getLocal(name), shift]), i64(mask)]);
  const kept = code('i64.and', [getLocal(name), i64(BigInt.asIntN(64, ~(BigInt(mask) << BigInt(8 * start))))]);
  return setLocal(name, code('i64.or', [code('i64.shl', [code('i64.and', [value, i64(mask)]), shift]), kept]));
}

export interface EmitOptions {
  /** Without it, the code asks. */
  readonly vl?: number;
  /** What stands in for parts of the CPU's state, by offset. */
  readonly held?: ReadonlyMap<number, Local>;
  readonly isAnnotated?: boolean;
  readonly omitsCounting?: boolean;
  readonly hoists?: boolean;
  /** It may use relaxed SIMD's swizzle and select, on the operands for which all hosts give the same. */
  readonly isRelaxed?: boolean;
  /** Its loop over pieces starts at `BYTES_DONE`. */
  readonly resumes?: boolean;
  /** A short loop over pieces is left for a linker to unroll. */
  readonly mayRepeat?: boolean;
  /** Gives a form's open operands. */
  readonly operand?: (operand: Operand) => Code;
  /** Where each exit branches to. Without it, they set `exit` and leave `body`. */
  readonly labelOf?: (code: number) => string;
}

export class WasmEmitter {
  readonly locals: Map<string, ValueType> = new Map([
    ['argument', 'i32'],
    ['exit', 'i32'],
  ]);
  /** Where the function goes if it next quits. */
  private exitLabel = 'body';
  /** Within a loop that is being unrolled, the index of the piece. */
  private piece: number | undefined = undefined;
  /** Within a stencil's loop that is unrolled only when it is linked. */
  private isRepeated = false;
  isPiecewise = false;
  /** Within a loop over pieces, what loads its constants and its operands, by their names. */
  private hoisted: Map<string, Code> | undefined = undefined;
  /** The locals of the predicates that the loop being unrolled writes. */
  private readonly gathered: Set<string> = new Set();
  /** The locals that are assigned before each use, within one transaction. */
  private readonly temporaries: Set<string> = new Set();
  private labels = 0;
  private loops = 0;

  private readonly held: ReadonlyMap<number, Local>;

  constructor(private readonly options: EmitOptions) {
    this.held = options.held ?? new Map();
  }

  /** A function of a budget. It leaves the rest in `BUDGET_LEFT`, and gives the code of an exit. */
  region(name: string, statements: readonly Statement[]): Module {
    const { held } = this;
    const budget = code('i64.extend_i32_u', [getLocal('argument')]);
    const start = held.has(BUDGET_LEFT) ? [] : [this.move(1, BUDGET_LEFT, 4, budget)];
    const end: Code[] = [];
    for (const [offset, { name, bytes, isWritten }] of held) {
      this.locals.set(name, bytes === 16 ? 'v128' : 'i64');
      start.push(setLocal(name, offset === BUDGET_LEFT ? budget : this.move(0, offset, bytes)));
      if (isWritten || offset === BUDGET_LEFT) end.push(this.move(1, offset, bytes, getLocal(name)));
    }
    const body = [...start, block('block', 'body', this.statements(statements)), ...end, getLocal('exit')];
    return { name, locals: this.locals, body, imports: SERVICES };
  }

  /** Loads from the CPU's state, or stores to it. */
  private move(way: 0 | 1, offset: number, bytes: number, value?: Code): Code {
    return code(MOVES[bytes][way], value ? [i32(0), value] : [i32(0)], offset);
  }

  private variable(op: Op): string {
    const name = `${op.detail}${SUFFIXES[typeOf(op)]}`;
    this.locals.set(name, typeOf(op));
    this.temporaries.add(name);
    return name;
  }

  statements(body: readonly Statement[], output: Code[] = []): Code[] {
    for (const statement of body) this.statement(statement, output);
    return output;
  }

  private statement(statement: Statement, output: Code[]): void {
    switch (statement.kind) {
      case 'define':
        output.push(setLocal(this.variable(statement.variable), this.expression(statement.value)));
        break;
      case 'perform':
        output.push(code('drop', [this.expression(statement.value)]));
        break;
      case 'store':
        output.push(this.access(statement.access, statement.base, this.expression(statement.value)));
        break;
      case 'if':
        this.conditional(statement, output);
        break;
      case 'counting':
      case 'scope':
        if (statement.kind === 'scope' || !this.options.omitsCounting) this.statements(statement.body, output);
        break;
      case 'pieces':
        output.push(...this.withConstantsFirst(() => this.pieces(statement)));
        break;
      case 'block':
        output.push(block('block', statement.label, this.statements(statement.body)));
        break;
      case 'loop':
        output.push(...this.loop(statement.label, statement.body));
        break;
      case 'announce':
        this.exitLabel = this.options.labelOf?.(statement.code) ?? 'body';
        if (this.exitLabel === 'body') output.push(setLocal('exit', i32(statement.code)));
        break;
      case 'comment':
        for (const { pc, instruction } of this.options.isAnnotated ? statement.steps : [])
          output.push(comment(`${pc.toString(16)}  ${instructionText(instruction)}`));
        break;
      default:
        output.push(code('br', undefined, statement.kind === 'quit' ? this.exitLabel : statement.label));
    }
  }

  private loop(label: string, body: readonly Statement[]): Code[] {
    const count = ++this.loops;
    const loop = block('loop', label, this.statements(body));
    const isInnermost = this.loops === count;
    return isInnermost && this.options.hoists
      ? withHoisting(loop, this.locals, (name) => this.temporaries.has(name))
      : [loop];
  }

  /** What all pieces need is loaded once, since the host cannot tell that no store changes it. A stencil has too few locals. */
  private withConstantsFirst(emit: () => Code[]): Code[] {
    const hoisted = new Map<string, Code>();
    this.hoisted = this.options.mayRepeat ? undefined : hoisted;
    const body = emit();
    this.hoisted = undefined;
    return [...hoisted.values(), ...body];
  }

  private hoist(key: string, type: ValueType, load: Code): Code {
    const { hoisted } = this;
    const isLocalOf = (name: string): boolean => this.locals.get(name) === type;
    const count = [...(hoisted?.values() ?? [])].filter(({ immediate }) => isLocalOf(immediate as string)).length;
    if (hoisted && count < MAX_HOISTED && !hoisted.has(key)) {
      const name = `${type === 'v128' ? 'constant' : 'operand'}${count}`;
      this.locals.set(name, type);
      this.temporaries.add(name);
      hoisted.set(key, setLocal(name, load));
    }
    const name = hoisted?.get(key)?.immediate;
    return name ? getLocal(name as string) : load;
  }

  private pooledConstant(bytes: readonly number[]): Code {
    const symbolic = pooled(bytes);
    return this.hoist(symbolic.symbol, 'v128', code('v128.load', [i32(0)], symbolic));
  }

  private pieces(loop: Statement & { kind: 'pieces' }): Code[] {
    const { vl, resumes, mayRepeat } = this.options;
    this.isPiecewise = true;
    if (mayRepeat && loop.size <= MAX_REPEATED) {
      this.isRepeated = true;
      const body = this.statements(loop.body);
      this.isRepeated = false;
      return [repeated(body)];
    }
    if (vl && isUnrolled(loop, vl)) {
      const output: Code[] = [];
      for (this.piece = 0; this.piece < vl / loop.bits; this.piece++) this.statements(loop.body, output);
      this.piece = undefined;
      for (const name of this.gathered) output.push(setLocal(name, getLocal(`${name}_new`)));
      this.gathered.clear();
      return output;
    }
    this.locals.set(PIECE_START, 'i32');
    const next = code('local.tee', [plus(getLocal(PIECE_START), PIECE_BYTES)], PIECE_START);
    const end = vl ? i32(vl / 8) : this.hoist('end', 'i32', code('i32.shl', [loadWord(SEGMENTS), i32(4)]));
    const repeat = code('br_if', [code('i32.ne', [next, end])], 'pieces');
    const first = resumes ? loadWord(BYTES_DONE) : i32(0);
    return [setLocal(PIECE_START, first), block('loop', 'pieces', [...this.statements(loop.body), repeat])];
  }

  protected conditional({ test, body, otherwise }: Statement & { kind: 'if' }, output: Code[]): void {
    const taken = this.statements(body);
    if (otherwise.length > 0) output.push(ifElse(this.expression(test), taken, this.statements(otherwise)));
    else if (taken.length === 1 && taken[0].name === 'br') this.jump(test, true, taken[0].immediate as string, output);
    else output.push(this.skippable((label, inner) => this.jump(test, false, label, inner), taken));
  }

  /** A block that `emit` may leave early. */
  private skippable(emit: (label: string, output: Code[]) => void, rest: readonly Code[] = []): Code {
    const [label, body]: [string, Code[]] = [`skip${this.labels++}`, []];
    emit(label, body);
    return block('block', label, body.concat(rest));
  }

  /** Branches to a label if a condition has a value. */
  private jump(test: Expression, value: boolean, label: string, output: Code[]): void {
    const { name } = test.op;
    const [a, b] = test.args;
    if (name === 'not') this.jump(a, !value, label, output);
    else if (name === (value ? 'either' : 'both')) {
      this.jump(a, value, label, output);
      this.jump(b, value, label, output);
    } else if (name === 'either' || name === 'both') {
      const bothTests = (skip: string, inner: Code[]): void => {
        this.jump(a, !value, skip, inner);
        this.jump(b, value, label, inner);
      };
      output.push(this.skippable(bothTests));
    } else output.push(code('br_if', [value ? this.expression(test) : this.negated(test)], label));
  }

  private negated(test: Expression): Code {
    const value = this.expression(test);
    const opposite = OPPOSITES[value.name];
    return opposite ? code(opposite, value.args) : code('i32.eqz', [value]);
  }

  /** Reads a place, or with a value writes it. */
  protected access({ space, offset, stride, bytes, view, isIndexed }: Access, base: Expression, value?: Code): Code {
    const { piece } = this;
    const at = offset + stride * (piece ?? 0);
    const isFixed = isConstant(base.op) && base.op.value === 0;
    const isRolled = stride !== 0 && piece === undefined;
    const slot = isInBits(at) ? at & ~7 : at;
    const local = space === 'registers' && isFixed && !isRolled ? this.held.get(slot) : undefined;
    const isWholePredicate = isInBits(at) && at === slot && 64 * bytes === this.options.vl;
    if (local && value && isWholePredicate && bytes < 8)
      return setLocal(local.name, code('i64.and', [value, i64(2 ** (8 * bytes) - 1)]));
    if (local && value && stride !== 0 && bytes < local.bytes) return this.gather(local, at - slot, bytes, value);
    if (local) return inLocal(local, at - slot, bytes, value);
    let address = isFixed ? i32(0) : wrap(this.expression(base));
    // An index may be negative, and an instruction's own offset does not wrap round.
    if (isIndexed) return narrow(code(view, value ? [plus(address, at), value] : [plus(address, at)], 0));
    if (isRolled && this.isRepeated)
      return code(view, value ? [address, value] : [address], { symbol: NO_SYMBOL, offset, stride });
    if (isRolled) {
      address = isFixed ? pieceTimes(stride) : code('i32.add', [address, pieceTimes(stride)]);
    }
    return narrow(code(view, value ? [address, value] : [address], at));
  }

  /** The pieces of a predicate are put together apart from its old value, so that none has to wait for another. */
  private gather({ name }: Local, start: number, bytes: number, value: Code): Code {
    const piece = code('i64.shl', [code('i64.and', [value, i64(2 ** (8 * bytes) - 1)]), i64(8 * start)]);
    this.gathered.add(name);
    this.locals.set(`${name}_new`, 'i64');
    return setLocal(`${name}_new`, start === 0 ? piece : code('i64.or', [getLocal(`${name}_new`), piece]));
  }

  /** A native finds its arguments in the CPU's scratch space, and leaves its results there. */
  private call({ name }: Native, values: readonly Code[]): Code {
    const [args, mask] = [values.slice(0, -1), values[values.length - 1]];
    const request = code('i32.or', [mask, code('i32.const', undefined, { symbol: name, offset: 0 })]);
    const passed = args.map((arg, index) => this.move(1, CALL_ARGUMENTS + 16 * index, 16, arg));
    const call = code('drop', [code('call', [request], 'host')]);
    return block('block', undefined, [...passed, call, this.move(0, CALL_ARGUMENTS, 16)], 'v128');
  }

  /** The service that works out the flags reads the last predicate test from the CPU's state. */
  private showingFlags(): Code[] {
    const tested = [...this.held].filter(([offset]) => offset >= TESTED_MASK && offset < FLAG_OPERANDS);
    return tested.map(([offset, { name }]) => this.move(1, offset, 8, getLocal(name)));
  }

  private constant({ type, value, detail }: Op): Code {
    if (type === 'v128') {
      // V8 builds any other constant anew each time round a loop, which is slower than a load.
      const bytes = bytesOf(detail as string);
      const isCheap = bytes.every((byte) => byte === bytes[0] && byte % 255 === 0);
      return isCheap ? code('v128.const', undefined, bytes) : this.pooledConstant(bytes);
    }
    return type === 'i64' ? i64((detail as bigint | undefined) ?? value) : i32(value);
  }

  protected expression({ op, args }: Expression): Code {
    const { name, detail } = op;
    if (name === 'constant') return this.constant(op);
    if (detail === 'piece' && this.isRepeated)
      return code('i64.const', undefined, { symbol: NO_SYMBOL, offset: 0, stride: 1 });
    if (name === 'variable' && detail === 'piece')
      return this.piece === undefined ? code('i64.extend_i32_u', [pieceTimes(1)]) : i64(this.piece);
    if (name === 'variable') return getLocal(this.variable(op));
    if (name === 'load' || name === 'fresh') return this.access(detail as Access, args[0]);
    if (name === 'not') return this.negated(args[0]);
    const values = args.map((arg) => this.expression(arg));
    const [a, b, c] = values;
    switch (name) {
      case 'tee':
        return code('local.tee', values, this.variable(detail as Op));
      case 'both':
        return ifElse(a, [b], [i32(0)], 'i32');
      case 'either':
        return ifElse(a, [i32(1)], [b], 'i32');
      case 'choose':
        return ifElse(a, [b], [c], typeOf(op));
      case 'call':
        return this.call(detail as Native, values);
      case 'service':
        return block('block', undefined, [...this.showingFlags(), code('call', values, detail as string)], 'i32');
      case 'miss':
        return block(
          'block',
          undefined,
          [this.move(1, MISSED_ADDRESS, 8, a), code('call', [i32(op.value)], 'locate')],
          'i32',
        );
      case 'operand': {
        const value = this.options.operand?.(detail as Operand) as Code;
        if (!this.hoisted) return value;
        return code('i64.extend_i32_s', [this.hoist(operandName(detail as Operand), 'i32', wrap(value))]);
      }
      case 'lookup': {
        const { name: symbol, bits } = detail as Table;
        const address = code('i32.shl', [wrap(a), i32(Math.log2(bits / 8))]);
        return code(`i64.load${bits}_u`, [address], { symbol, offset: 0 });
      }
      case 'v128.bitselect':
        return code(this.options.isRelaxed ? 'i8x16.relaxed_laneselect' : name, values);
      case 'i8x16.swizzle':
        return code(this.options.isRelaxed && isPlainPattern(args[1].op) ? 'i8x16.relaxed_swizzle' : name, values);
      case 'i8x16.shuffle':
        return code(name, values, bytesOf(detail as string));
      default:
        return narrow(code(name, values, name.includes('_lane') ? op.value : undefined));
    }
  }
}
