import { type Assembly, assemble, disassemble, Machine, type MachineOptions } from '../src/index.js';
import type { LaneType } from './lanes.js';
import { declaredTypes } from './memory-types.js';

const PAGE_BYTES = 4096;
const STACK_START = 0x10000;
const STACK_BYTES = 0x10000;
const CODE_START = 0x40000;
const MAX_PROGRAM_BYTES = 2 ** 20;

/** The memory from a label of data to the next label, if there is one. */
export interface DataArea {
  readonly label: string;
  readonly start: number;
  readonly end: number;
  /** What its directive says that it holds. */
  readonly type: LaneType | undefined;
}

/** Assembled text, and how it is laid out in a machine. */
export class Program {
  readonly assembly: Assembly;
  /** The disassembly at each address. */
  readonly instructions = new Map<number, string>();
  /** A run is over when it gets here, by passing the last instruction or by returning. */
  readonly end: number = CODE_START;
  readonly data: readonly DataArea[];
  readonly #names = new Map<number, string>();
  readonly #addresses = new Map<string, number[]>();
  /** The first line that starts at each address. Of a macro and its call, that is the macro's. */
  readonly #firstLines = new Map<number, number>();

  constructor(readonly source: string) {
    this.assembly = assemble(source, { address: CODE_START });
    const { bytes, lines, lineStarts, symbols } = this.assembly;
    if (bytes.length > MAX_PROGRAM_BYTES) throw new RangeError('The playground takes programs of up to 1 MiB.');
    const words = new DataView(bytes.buffer, bytes.byteOffset);
    for (const address of lines.keys()) {
      this.#addInstruction(address, words.getUint32(address - CODE_START, true));
      this.end = Math.max(this.end, address + 4);
    }
    for (const [line, starts] of [...lineStarts].sort(([a], [b]) => b - a))
      for (const address of starts) this.#firstLines.set(address, line);
    const types = declaredTypes(source);
    this.data = [...symbols]
      .sort(([, a], [, b]) => a - b)
      .map(([label, start], index, all) => {
        const end = all[index + 1]?.[1] ?? Infinity;
        return { label, start, end, type: types.get(label) };
      })
      .filter(({ start }) => !lines.has(start));
  }

  /** An instruction's text without any distance to a label, which would change with other lines. */
  nameAt(address: number): string {
    return this.#names.get(address) ?? '';
  }

  addressesOf(name: string): readonly number[] {
    return this.#addresses.get(name) ?? [];
  }

  lineAt(address: number): number | undefined {
    return this.#firstLines.get(address) ?? this.assembly.lines.get(address);
  }

  /** The line of each address to stop at. A breakpoint on a line with no instruction moves to the next that has one. */
  breakpointsAt(lines: readonly number[]): Map<number, number> {
    const located = [...this.assembly.lineStarts].sort(([a], [b]) => a - b);
    return new Map(
      lines.flatMap((wanted) => {
        const [line, starts] = located.find(([other]) => other >= wanted) ?? [wanted, []];
        return starts.map((address) => [address, line]);
      }),
    );
  }

  /** A new machine that is about to run the program. */
  boot(options: MachineOptions): Machine {
    const { bytes, symbols } = this.assembly;
    const machine = new Machine({ ...options, memoryLimit: 4 * MAX_PROGRAM_BYTES });
    const { cpu, memory } = machine;
    memory.map(STACK_START, STACK_BYTES);
    memory.map(CODE_START, (Math.floor(bytes.length / PAGE_BYTES) + 1) * PAGE_BYTES, 'rwx');
    memory.write(CODE_START, bytes);
    cpu.pc = symbols.get('_start') ?? symbols.get('main') ?? CODE_START;
    cpu.sp = STACK_START + STACK_BYTES;
    cpu.x[30] = BigInt(this.end);
    return machine;
  }

  #addInstruction(address: number, word: number): void {
    const text = disassemble(word);
    const name = / #-?\d+$/.test(text) && text !== disassemble(word, address) ? text.replace(/,? #-?\d+$/, '') : text;
    this.instructions.set(address, text);
    this.#names.set(address, name);
    if (!this.#addresses.get(name)?.push(address)) this.#addresses.set(name, [address]);
  }
}
