import { OUTCOMES } from '../../plan/closure-plan.js';
import { fromHex } from './hex.js';
import { fillHole } from './module/binary.js';
import { block, type Code, code, encoded, getLocal, i32, ifElse, type Module } from './module/code.js';
import { opcodeOf } from './module/opcodes.js';
import { COMMON_LOCALS, type Fragment, type Stencil } from './stencil.js';
import { SERVICES } from './symbols.js';

/** A larger stencil is called, and not repeated. */
const MAX_PASTED_BYTES = 260;
const NO_REPEATS: readonly number[] = [];

/** A fragment for one CPU. Only the holes for operands are left: the place of each, and then the index of its operand. */
interface Linked {
  readonly bytes: Uint8Array;
  readonly operandHoles: readonly number[];
}

function linkedLength({ code, repeats = NO_REPEATS }: Fragment, copies: number): number {
  let length = code.length / 2;
  for (let index = 0; index < repeats.length; index += 2)
    length += (copies - 1) * (repeats[index + 1] - repeats[index]);
  return length;
}

function link(fragment: Fragment, values: readonly number[], copies: number): Linked {
  const { holes, repeats = NO_REPEATS } = fragment;
  const source = fromHex(fragment.code);
  const bytes = repeats.length > 0 ? new Uint8Array(linkedLength(fragment, copies)) : source;
  const operandHoles: number[] = [];
  // The stretches take turns at being single and repeated.
  for (let turn = 0, start = 0, shift = 0, hole = 0, at = 0; turn <= repeats.length; turn++) {
    const end = repeats[turn] ?? source.length;
    const count = turn % 2 === 0 ? 1 : copies;
    for (let copy = 0; bytes !== source && copy < count; copy++)
      bytes.set(source.subarray(start, end), start + shift + copy * (end - start));
    for (; hole < holes.length && at + holes[hole] < end; hole += 4) {
      const symbol = holes[hole + 1];
      at += holes[hole];
      for (let copy = 0, place = at + shift; copy < count; copy++, place += end - start) {
        if (symbol < 0) operandHoles.push(place, ~symbol);
        else fillHole(bytes, place, values[symbol] + holes[hole + 2] + copy * holes[hole + 3]);
      }
    }
    shift += (count - 1) * (end - start);
    start = end;
  }
  return { bytes, operandHoles };
}

/** A stencil with the addresses and the vector length of one CPU filled in. */
export class Form {
  readonly isPasted: boolean;
  private readonly main: Fragment;
  private linked: Linked | undefined = undefined;

  constructor(
    readonly stencil: Stencil,
    private readonly resolve: (symbol: string) => number,
    private readonly vl: number,
  ) {
    this.main = stencil.main as Fragment;
    this.isPasted =
      !stencil.careful && this.main.locals.length === 0 && linkedLength(this.main, vl / 128) <= MAX_PASTED_BYTES;
  }

  private link(fragment: Fragment): Linked {
    return link(fragment, this.stencil.symbols.map(this.resolve), this.vl / 128);
  }

  /** The code for the operands at a place. */
  pasted(words: Int32Array, at: number): Code {
    this.linked ??= this.link(this.main);
    const { operandHoles: holes } = this.linked;
    const bytes = this.linked.bytes.slice();
    for (let index = 0; index < holes.length; index += 2) fillHole(bytes, holes[index], words[at + holes[index + 1]]);
    return encoded(bytes);
  }

  /** A function of the address of its operands, which gives one of `OUTCOMES`. */
  asFunction(ending: Code = i32(OUTCOMES.done)): Module {
    const { careful } = this.stencil;
    if (!careful) return this.functionOf('form', this.main, ending, []);
    const handOver = code('return', [code('call', [getLocal('argument')], 'careful')]);
    const failure = ifElse(code('i32.eq', [getLocal('exit'), i32(OUTCOMES.result)]), [handOver], []);
    return {
      ...this.functionOf('form', this.main, ending, [failure]),
      helper: this.functionOf('careful', careful, ending, []),
    };
  }

  private functionOf(name: string, fragment: Fragment, ending: Code, onFailure: readonly Code[]): Module {
    const { bytes, operandHoles: holes } = this.link(fragment);
    const [wordConstant, get, nop] = [opcodeOf('i64.const'), opcodeOf('local.get'), opcodeOf('nop')];
    // A load of the operand is just as long as the constant that it replaces.
    for (let index = 0; index < holes.length; index += 2) {
      const at = holes[index] - 1;
      const load = opcodeOf(bytes[at] === wordConstant.number ? 'i64.load32_s' : 'i32.load');
      bytes.set([get.number, 0, load.number, 0, 4 * holes[index + 1], nop.number], at);
    }
    const locals = fragment.locals.length > 0 ? new Map(COMMON_LOCALS) : undefined;
    for (let index = 0; index < fragment.locals.length; index++) locals?.set(`own ${index}`, fragment.locals[index]);
    const attempt = block('block', 'body', [encoded(bytes), code('return', [ending])]);
    return {
      name,
      locals: locals ?? COMMON_LOCALS,
      body: [block('block', 'taken', [attempt, ...onFailure, code('return', [getLocal('exit')])]), i32(OUTCOMES.taken)],
      imports: SERVICES,
      isForModules: true,
    };
  }
}
