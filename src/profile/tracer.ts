import type { Site } from '../../interp/interpreter.js';
import { hex, hexBytes } from '../core/addresses.js';
import {
  FFR,
  FPCR_OFFSET,
  FPSR_OFFSET,
  NZCV_OFFSET,
  P_OFFSET,
  P_STRIDE,
  SP,
  STATE_BYTES,
  THREAD_POINTER,
  X_OFFSET,
  Z_OFFSET,
  Z_STRIDE,
} from '../core/layout.js';
import type { MemoryAccess } from '../core/memory/memory.js';
import { isSve } from '../isa/classes.js';
import { disassemble, hexWord, instructionText } from '../isa/disassemble.js';
import { type Instruction, SCALABLE } from '../isa/instruction.js';
import { printable } from '../machine/arguments.js';
import type { Observer } from '../machine/run/observer.js';
import type { Runner } from '../machine/run/runner.js';

const TEXT_WIDTH = 44;
const SUFFIXES: Readonly<Record<number, string>> = { 8: 'b', 16: 'h', 32: 's', 64: 'd', 128: 'q' };
const WORD_REGISTERS: readonly (readonly [string, number])[] = [
  ['fpcr', FPCR_OFFSET],
  ['fpsr', FPSR_OFFSET],
];

const generalName = (n: number): string => (n === SP ? 'sp' : n === THREAD_POINTER ? 'tpidr_el0' : `x${n}`);

/** Writes a line for each instruction that the interpreter runs, with the registers that it changed. */
export class Tracer implements Observer {
  private readonly old = new Uint8Array(STATE_BYTES);
  private readonly oldWords = new Int32Array(this.old.buffer);
  private symbol: string | undefined;

  constructor(
    private readonly runner: Runner,
    private readonly write: (text: string) => void,
  ) {}

  before(): number {
    this.old.set(this.runner.cpu.bytes.subarray(0, STATE_BYTES));
    return 0;
  }

  after(pc: number, site: Site | undefined): void {
    if (!site) return;
    const { word, instruction } = site;
    const symbol = this.runner.symbolAt(pc);
    const heading = symbol === this.symbol ? '' : `<${printable(symbol ?? 'no symbol')}>:\n`;
    this.symbol = symbol;
    const text = (instruction ? instructionText(instruction) : disassemble(word)).padEnd(TEXT_WIDTH);
    const changes = [...this.scalarChanges(), ...(instruction ? this.vectorChanges(instruction) : [])];
    const line = `${pc.toString(16).padStart(8)}  ${hexWord(word)}  ${text}  ${changes.join('  ')}`;
    this.write(`${heading}${line.trimEnd()}\n`);
  }

  access({ access, address, size, value }: MemoryAccess): void {
    this.write(
      `${' '.repeat(22)}${access.padEnd(5)} ${hex(address)}  0x${value.toString(16).padStart(2 * size, '0')}\n`,
    );
  }

  private hasChanged(offset: number, bytes: number): boolean {
    const { words } = this.runner.cpu;
    for (let index = offset / 4; 4 * index < offset + bytes; index++)
      if (words[index] !== this.oldWords[index]) return true;
    return false;
  }

  private *scalarChanges(): Generator<string> {
    const { x, nzcv, view } = this.runner.cpu;
    for (let n = 0; n <= THREAD_POINTER; n++)
      if (this.hasChanged(X_OFFSET + 8 * n, 8)) yield `${generalName(n)}=${hex(x[n])}`;
    if (this.hasChanged(NZCV_OFFSET, 4))
      yield `nzcv=${Array.from('NZCV', (flag, index) => (nzcv & (8 >> index) ? flag : '-')).join('')}`;
    for (const [name, offset] of WORD_REGISTERS)
      if (this.hasChanged(offset, 4)) yield `${name}=${hex(view.getUint32(offset, true))}`;
  }

  /** In lanes of the instruction's size, from lane 0. */
  private *vectorChanges({ esize, width, word }: Instruction): Generator<string> {
    const { cpu } = this.runner;
    const size = SUFFIXES[esize] ? esize : 8;
    for (let n = 0; n < 32; n++) {
      if (!this.hasChanged(Z_OFFSET + n * Z_STRIDE, cpu.vl / 8)) continue;
      const bytes = cpu.z(n);
      const length = (isSve(word) && width === SCALABLE ? cpu.vl : 128) / size;
      const lanes = Array.from({ length }, (_, e) => hexBytes(bytes.subarray((e * size) / 8, ((e + 1) * size) / 8)));
      yield `${isSve(word) ? 'z' : 'v'}${n}.${SUFFIXES[size]}=[${lanes.join(' ')}]`;
    }
    for (let n = 0; n <= FFR; n++) {
      if (!this.hasChanged(P_OFFSET + n * P_STRIDE, cpu.vl / 64)) continue;
      const bits = Array.from(cpu.p(n)).flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1));
      // Bits between the lanes, as a counter has, must show too.
      const step = bits.some((bit, index) => bit && index % (size / 8) !== 0) ? 1 : size / 8;
      yield `${n === FFR ? 'ffr' : `p${n}`}.${SUFFIXES[8 * step]}=${bits.filter((_, index) => index % step === 0).join('')}`;
    }
  }
}
