import { type Assembly, assemble, disassemble, Machine, type MachineOptions } from '../src/index.js';

const PAGE_BYTES = 4096;
const STACK_START = 0x10000;
const STACK_BYTES = 0x10000;
const CODE_START = 0x40000;
const MAX_PROGRAM_BYTES = 2 ** 20;
/** The generated code on show is what this many instructions need. */
const PREVIEW_INSTRUCTIONS = 1000;

/** Assembled text, and how it is laid out in a machine. */
export class Program {
  readonly assembly: Assembly;
  /** The disassembly at each address. */
  readonly instructions = new Map<number, string>();
  /** A run is over when it gets here, by passing the last instruction or by returning. */
  readonly end: number = CODE_START;

  constructor(source: string) {
    this.assembly = assemble(source, { address: CODE_START });
    const { bytes, lines } = this.assembly;
    if (bytes.length > MAX_PROGRAM_BYTES) throw new RangeError('The playground takes programs of up to 1 MiB.');
    const words = new DataView(bytes.buffer, bytes.byteOffset);
    for (const address of lines.keys()) {
      this.instructions.set(address, disassemble(words.getUint32(address - CODE_START, true)));
      this.end = Math.max(this.end, address + 4);
    }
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

  /** The JavaScript that the JIT makes of the start of a run. */
  translate(vl: number): string[] {
    const machine = this.boot({ vl, engine: 'jit', wasm: false, onWarning: () => {} });
    const sources: string[] = [];
    machine.onTranslate(({ source }) => machine.stats.instructions < PREVIEW_INSTRUCTIONS && sources.push(source));
    // The end of a budget is translated an instruction at a time, so it is kept out of sight.
    machine.run({ until: this.end, budget: 2 * PREVIEW_INSTRUCTIONS });
    return sources;
  }
}
