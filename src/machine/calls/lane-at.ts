import { counted, predicated } from '../../../interp/memory/contiguous.js';
import { scattered } from '../../../interp/memory/gather.js';
import { allStructures } from '../../../interp/memory/structures.js';
import type { Transfer } from '../../../interp/memory/transfer.js';
import { untagged } from '../../core/addresses.js';
import type { Cpu } from '../../core/cpu.js';
import { decode } from '../../isa/decode.js';
import type { Instruction } from '../../isa/instruction.js';

const LISTERS: readonly (readonly [families: RegExp, list: (cpu: Cpu, instruction: Instruction) => Transfer[]])[] = [
  [/^contiguous/, predicated],
  [/^counted(Load|Store)$/, counted],
  [/^(gather|scatter)$/, scattered],
  [/^structure/, allStructures],
];

/** The first lane in which the instruction at the pc accesses a byte, if it is a vector's load or store. */
function laneAt(cpu: Cpu, byte: number): number | undefined {
  const instruction = decode(cpu.memory.fetch(cpu.pc) ?? 0);
  if (!instruction) return undefined;
  const [, list] = LISTERS.find(([families]) => families.test(instruction.family)) ?? [];
  const holds = ({ address }: Transfer): boolean =>
    untagged(address) <= byte && byte < untagged(address) + instruction.msize / 8;
  return list?.(cpu, instruction).find(holds)?.index;
}

/** What to call the part of the instruction at the pc that accesses a byte. */
export function accessWords(cpu: Cpu, byte: number): string {
  const lane = laneAt(cpu, byte);
  return lane === undefined ? 'the access' : `lane ${lane}`;
}
