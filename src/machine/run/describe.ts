import { hex, untagged } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import type { TrapDetail } from '../../core/trap.js';
import { absentInstruction, lackOf } from '../../isa/absent.js';
import { isSystem } from '../../isa/classes.js';
import { decode } from '../../isa/decode.js';
import { disassemble } from '../../isa/disassemble.js';
import { whyIllegal } from '../../isa/states.js';
import { requirementsOf } from '../../isa/streaming.js';
import { printable } from '../arguments.js';
import type { Symbols } from '../load/symbols.js';
import type { Halt } from './stop.js';

const ACCESS_TEXT = { read: 'read from', write: 'write to', execute: 'fetch from' } as const;

/** A word of an absent feature is either none in the table, or a system instruction with numbers for names. */
function textOf(word: number): string {
  const mayBeAbsent = !decode(word) || isSystem(word);
  return (mayBeAbsent && absentInstruction(word)?.text) || disassemble(word);
}

/** Puts what the guest did into words. */
export class Describer {
  /** More words for a fault at an address, if there are any. */
  explainFault: (address: number) => string | undefined = () => undefined;

  constructor(
    private readonly cpu: Cpu,
    private readonly symbols: Symbols,
  ) {}

  /** Such as `pc 0x400123 <main+0x1c>: ldr x0, [x1]`. */
  place(pc: number): string {
    const symbol = this.symbols.at(pc);
    const offset = symbol && pc > symbol.address ? `+${hex(pc - symbol.address)}` : '';
    const word = this.cpu.memory.fetch(pc);
    const name = symbol ? ` <${printable(symbol.name)}${offset}>` : '';
    return `pc ${hex(pc === this.cpu.pc ? this.cpu.fullPc : pc)}${name}${word === undefined ? '' : `: ${textOf(word)}`}`;
  }

  /** The stop for an instruction that cannot run. */
  trap(detail: TrapDetail, pc: number): Halt {
    const place = this.place(pc);
    if (detail.kind === 'fault') {
      const { access, address, cause } = detail;
      const why = access === 'execute' ? undefined : this.explainFault(untagged(address));
      const message = `${ACCESS_TEXT[access]} ${cause} address ${hex(address)} at ${place}${why ? ` (${why})` : ''}`;
      return { reason: 'fault', address: untagged(address), fullAddress: address, access, cause, message };
    }
    if (detail.kind === 'undefined') {
      const why = this.whyUndefined(pc) ?? detail.why;
      return { reason: 'undefined', message: `undefined instruction at ${place}${why ? ` (${why})` : ''}` };
    }
    return { reason: detail.kind, immediate: detail.immediate, message: `breakpoint instruction at ${place}` };
  }

  private whyUndefined(pc: number): string | undefined {
    const word = this.cpu.memory.fetch(pc) ?? 0;
    const absent = absentInstruction(word);
    if (absent) return lackOf(absent.feature);
    const instruction = decode(word);
    return instruction && whyIllegal(requirementsOf(instruction), this.cpu.features, this.cpu.svcr);
  }
}
