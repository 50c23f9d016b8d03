import { hex, hexBytes } from '../core/addresses.js';
import { SPARE_OFFSET, SVCR_OFFSET } from '../core/layout.js';
import type { MemoryAccess } from '../core/memory/memory.js';
import { bytesOfRegister, copyRegisters, differs, type RegisterDescription, registersOf } from '../core/registers.js';
import { isScalable } from '../isa/classes.js';
import { disassemble, hexWord, instructionText } from '../isa/disassemble.js';
import { type Instruction, SCALABLE } from '../isa/instruction.js';
import { printable } from '../machine/arguments.js';
import type { Executor } from '../machine/executor.js';
import type { Observer } from '../machine/run/observer.js';

const TEXT_WIDTH = 44;
const SUFFIXES: Readonly<Record<number, string>> = { 8: 'b', 16: 'h', 32: 's', 64: 'd', 128: 'q' };

/** A register's name and value. Vectors are in lanes of the instruction's size, from lane 0. */
function registerText(
  { name, kind }: RegisterDescription,
  bytes: Uint8Array,
  word: number,
  instruction?: Instruction,
): string {
  const size = instruction && SUFFIXES[instruction.esize] ? instruction.esize : 8;
  if (kind === 'flags')
    return `${name}=${Array.from('NZCV', (flag, at) => (bytes[0] & (8 >> at) ? flag : '-')).join('')}`;
  if (kind === 'vector' || kind === 'array') {
    const length =
      (kind === 'array' || (isScalable(word) && instruction?.width === SCALABLE) ? 8 * bytes.length : 128) / size;
    const lanes = Array.from({ length }, (_, e) => hexBytes(bytes.subarray((e * size) / 8, ((e + 1) * size) / 8)));
    return `${isScalable(word) ? name : name.replace('z', 'v')}.${SUFFIXES[size]}=[${lanes.join(' ')}]`;
  }
  if (kind !== 'predicate') return `${name}=${hex(BigInt(`0x${hexBytes(bytes)}`))}`;
  const bits = Array.from(bytes).flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1));
  // Bits between the lanes, as a counter has, must show too.
  const step = bits.some((bit, index) => bit && index % (size / 8) !== 0) ? 1 : size / 8;
  return `${name}.${SUFFIXES[8 * step]}=${bits.filter((_, index) => index % step === 0).join('')}`;
}

/** Writes a line for each instruction that the interpreter runs, with the registers that it changed. */
export class Tracer implements Observer {
  readonly needsEachSite = true;
  private readonly old = new Uint8Array(SPARE_OFFSET);
  private symbol: string | undefined;

  constructor(
    private readonly executor: Executor,
    private readonly write: (text: string) => void,
  ) {}

  before(): number {
    const { bytes, svl } = this.executor.cpu;
    copyRegisters(bytes, this.old, svl);
    return 0;
  }

  after(pc: number, word: number | undefined): void {
    if (word === undefined) return;
    const instruction = this.executor.decode(word);
    const symbol = this.executor.symbols.at(pc)?.name;
    const heading = symbol === this.symbol ? '' : `<${printable(symbol ?? 'no symbol')}>:\n`;
    this.symbol = symbol;
    const text = (instruction ? instructionText(instruction) : disassemble(word)).padEnd(TEXT_WIDTH);
    const { cpu } = this.executor;
    const { bytes } = cpu;
    // It goes without saying that a change of SVCR zeroes the vectors or ZA.
    const unshown = cpu.svcr === this.old[SVCR_OFFSET] ? ['hidden'] : ['hidden', 'vector', 'predicate', 'array'];
    const changes = registersOf(cpu)
      .filter((register) => !unshown.includes(register.kind) && differs(register, bytes, this.old))
      .map((register) => registerText(register, bytesOfRegister(bytes, register), word, instruction));
    const line = `${pc.toString(16).padStart(8)}  ${hexWord(word)}  ${text}  ${changes.join('  ')}`;
    this.write(`${heading}${line.trimEnd()}\n`);
  }

  access({ access, address, size, value }: MemoryAccess): void {
    this.write(
      `${' '.repeat(22)}${access.padEnd(5)} ${hex(address)}  0x${value.toString(16).padStart(2 * size, '0')}\n`,
    );
  }
}
