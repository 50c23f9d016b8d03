// Hardware faults on an access through an SP that is no multiple of 16. Generated code does not look, so in a strict
// machine it runs only while SP is aligned, and the instructions that can change that are left to the interpreter.
import type { Cpu } from '../../core/cpu.js';
import { SP } from '../../core/layout.js';
import { Trap } from '../../core/trap.js';
import { decode } from '../../isa/decode.js';
import { registerUseOf, workOf } from '../../isa/effects/index.js';
import type { Instruction } from '../../isa/instruction.js';

/** ADD and SUB of a multiple of 16, and ADDVL, from SP to SP. */
const isAlignedStep = (word: number): boolean =>
  (word & 0xbf803fff) >>> 0 === 0x910003ff ||
  (word & 0xbfc003ff) >>> 0 === 0x914003ff ||
  (word & 0xfffff81f) === 0x043f501f;

/** A pair, or one register, that moves SP by a multiple of 16. */
function isAlignedPush(word: number): boolean {
  const isPair = (word & 0x3a000000) === 0x28000000;
  const isSingle = (word & 0x3b200400) === 0x38000400;
  return (isPair || isSingle) && (decode(word)?.imm ?? 0) % 16 === 0;
}

export function mayMisalignStack(word: number): boolean {
  const mayNameSp = (word & 31) === 31 || ((word >> 5) & 31) === 31;
  if (!mayNameSp || isAlignedStep(word) || isAlignedPush(word)) return false;
  const instruction = decode(word);
  return instruction !== undefined && registerUseOf(instruction).writes.includes('sp');
}

/** Called while SP is misaligned. */
export function checkStackAccess(cpu: Cpu, instruction: Instruction): void {
  if (instruction.n !== SP) return;
  const { bytesLoaded, bytesStored } = workOf(instruction, cpu.vl);
  const access = bytesStored.some(Boolean) ? 'write' : bytesLoaded.some(Boolean) ? 'read' : undefined;
  if (access) throw new Trap({ kind: 'fault', address: cpu.x[SP], access, cause: 'misaligned' });
}
