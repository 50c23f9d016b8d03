import { ZR } from '../../../src/core/layout.js';
import type { Instruction } from '../../../src/isa/instruction.js';
import { OUTCOMES } from '../../plan/closure-plan.js';
import { fromHex } from './hex.js';
import { fillHole } from './module/binary.js';
import { block, type Code, code, encoded, getLocal, i32, type Module } from './module/code.js';
import { opcodeOf } from './module/opcodes.js';
import { COMMON_LOCALS, type Stencil } from './stencil.js';
import { SERVICES } from './symbols.js';

/** A larger stencil is called, and not repeated. */
const MAX_PASTED_BYTES = 260;

/** A stencil with the addresses of one CPU filled in. */
export class Form {
  readonly isPasted: boolean;
  private linked: Uint8Array | undefined = undefined;

  constructor(
    readonly stencil: Stencil,
    private readonly resolve: (symbol: string) => number,
  ) {
    this.isPasted = (stencil.code ?? '').length / 2 <= MAX_PASTED_BYTES && stencil.locals.length === 0;
  }

  private get bytes(): Uint8Array {
    if (this.linked) return this.linked;
    const bytes = fromHex(this.stencil.code ?? '');
    for (const [symbol, holes] of Object.entries(this.stencil.holes)) {
      const value = this.resolve(symbol);
      for (let index = 0, at = 0; index < holes.length; index += 2) {
        at += holes[index];
        fillHole(bytes, at, value + holes[index + 1]);
      }
    }
    this.linked = bytes;
    return bytes;
  }

  /** Writes the operands of an instruction. */
  bind(instruction: Instruction, pc: number, words: Int32Array, at: number): void {
    const { operands } = this.stencil;
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const value = operand[0] === 'pc' ? pc : instruction[operand[0]];
      const shift = operand[1];
      if (typeof value === 'bigint')
        words[at + index] = Number(BigInt.asIntN(32, shift === 0 ? value : value >> BigInt(shift)));
      else if (shift < 0) words[at + index] = (value === ZR ? operand[2] : value) << -shift;
      else words[at + index] = shift === 0 ? value : Math.floor(value / 2 ** 32);
    }
  }

  /** The code for operands that `bind` wrote. */
  pasted(words: Int32Array, at: number): Code {
    const { operandHoles: holes } = this.stencil;
    const bytes = this.bytes.slice();
    for (let index = 0; index < holes.length; index += 2) fillHole(bytes, holes[index], words[at + holes[index + 1]]);
    return encoded(bytes);
  }

  /** A function of the address of such operands, which gives one of `OUTCOMES`. */
  asFunction(ending: Code = i32(OUTCOMES.done)): Module {
    const { operandHoles: holes, locals } = this.stencil;
    const bytes = this.bytes.slice();
    const [get, load, nop] = ['local.get', 'i32.load', 'nop'].map((name) => opcodeOf(name).number);
    // A load of the operand is just as long as the constant that it replaces.
    for (let index = 0; index < holes.length; index += 2)
      bytes.set([get, 0, load, 0, 4 * holes[index + 1], nop], holes[index] - 1);
    const attempt = block('block', 'body', [encoded(bytes), code('return', [ending])]);
    return {
      name: 'form',
      locals: new Map([...COMMON_LOCALS, ...locals.map((type, index) => [`own ${index}`, type] as const)]),
      body: [block('block', 'taken', [attempt, code('return', [getLocal('exit')])]), i32(OUTCOMES.taken)],
      imports: SERVICES,
    };
  }
}
