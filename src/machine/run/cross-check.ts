import type { Interpreter } from '../../../interp/interpreter.js';
import type { Dispatcher } from '../../../jit/dispatch/dispatcher.js';
import type { Engine } from '../../../jit/dispatch/engine.js';
import { createJit } from '../../../jit/dispatch/jit.js';
import type { JitOptions } from '../../../jit/dispatch/options.js';
import type { CodeSource } from '../../../jit/frontend/code-source.js';
import { hexBytes } from '../../core/addresses.js';
import { highWord, lowWord } from '../../core/big-integers.js';
import type { Cpu } from '../../core/cpu.js';
import { SPARE_OFFSET } from '../../core/layout.js';
import { bytesOfRegister, copyRegisters, differs, registersOf } from '../../core/registers.js';
import { Trap } from '../../core/trap.js';
import { disassemble, hexWord } from '../../isa/disassemble.js';

/** Generated code and the interpreter disagreed. The message has the instructions, both states and the source. */
export class CheckError extends Error {
  override readonly name = 'CheckError';
}

const hex = (bytes: Iterable<number>): string => hexBytes(bytes).replace(/(.{16})(?=.)/g, '$1_');

const comparison = (name: string, before: string, generated: string, interpreted: string): string =>
  `${name}\n  before       ${before}\n  generated    ${generated}\n  interpreted  ${interpreted}`;

/** Runs each pass through a block or region twice, as generated code and on the interpreter, and compares the results. */
export class CheckEngine implements Engine {
  private readonly jit: Dispatcher;
  private readonly memory: Uint8Array;
  private readonly before = new Uint8Array(SPARE_OFFSET);
  private readonly generated = new Uint8Array(SPARE_OFFSET);
  /** What each byte that either side wrote held before, by its place in the buffer. */
  private readonly overwritten = new Map<number, number>();
  private readonly trace: number[] = [];

  constructor(
    private readonly cpu: Cpu,
    code: CodeSource,
    private readonly interpreter: Interpreter,
    options: JitOptions,
  ) {
    this.jit = createJit(cpu, code, {
      ...options,
      isStepwise: true,
      journal: (offset, bytes) => this.journal(offset, bytes),
    });
    this.memory = cpu.memory.arena.bytes;
  }

  get needsInterpreter(): boolean {
    return this.jit.needsInterpreter;
  }

  get isSpent(): boolean {
    return this.jit.isSpent;
  }

  invalidate(start: number, end: number): void {
    this.jit.invalidate(start, end);
  }

  run(budget: number): number {
    const { cpu, memory, overwritten } = this;
    const start = cpu.pc;
    copyRegisters(cpu.bytes, this.before, cpu.svl);
    overwritten.clear();
    const count = this.jit.run(budget);
    if (count === 0 && !this.jit.lastRegion) return 0;

    const end = cpu.pc;
    copyRegisters(cpu.bytes, this.generated, cpu.svl);
    const written = new Map([...overwritten.keys()].map((offset) => [offset, memory[offset]]));
    for (const [offset, byte] of overwritten) memory[offset] = byte;
    copyRegisters(this.before, cpu.bytes, cpu.svl);
    cpu.pc = start;

    const differences = [
      ...this.interpret(count),
      ...this.registerDifferences(this.generated, cpu.bytes),
      ...this.memoryDifferences(written),
    ];
    if (cpu.pc !== end)
      differences.unshift(
        comparison('pc', ...([start, end, cpu.pc].map((pc) => pc.toString(16)) as [string, string, string])),
      );
    if (differences.length > 0) throw new CheckError(this.report(differences));
    return count;
  }

  private journal(offset: number, bytes: number): void {
    for (let at = offset; at < offset + bytes; at++)
      if (!this.overwritten.has(at)) this.overwritten.set(at, this.memory[at]);
  }

  private interpret(count: number): string[] {
    const { cpu, interpreter, trace } = this;
    trace.length = 0;
    cpu.memory.onStore = (address, bytes) => {
      const offset = cpu.memory.locate(lowWord(address), highWord(address), bytes, true);
      if (offset !== 0) this.journal(offset, bytes);
    };
    try {
      while (trace.length < count) {
        trace.push(cpu.pc);
        interpreter.execute(interpreter.siteAt(cpu.pc));
      }
      return [];
    } catch (error) {
      if (error instanceof Trap) return [`the interpreter trapped (${error.detail.kind}) where generated code went on`];
      throw error;
    } finally {
      cpu.memory.onStore = undefined;
    }
  }

  private registerDifferences(generated: Uint8Array, interpreted: Uint8Array): string[] {
    return registersOf(this.cpu)
      .filter((register) => differs(register, generated, interpreted))
      .map((register) => {
        const show = (state: Uint8Array): string => hex(bytesOfRegister(state, register));
        return comparison(register.name, show(this.before), show(generated), show(interpreted));
      });
  }

  private memoryDifferences(written: ReadonlyMap<number, number>): string[] {
    const wrong = [...this.overwritten].filter(
      ([offset, byte]) => (written.get(offset) ?? byte) !== this.memory[offset],
    );
    return wrong
      .slice(0, 8)
      .map(([offset, byte]) =>
        comparison(
          `memory at 0x${this.cpu.memory.addressAt(offset)?.toString(16)}`,
          hex([byte]),
          hex([written.get(offset) ?? byte]),
          hex([this.memory[offset]]),
        ),
      );
  }

  private report(differences: readonly string[]): string {
    const lines = this.trace.map((pc) => {
      const word = this.cpu.memory.fetch(pc) ?? 0;
      return `  ${pc.toString(16)}  ${hexWord(word)}  ${disassemble(word)}`;
    });
    const region = this.jit.lastRegion?.compiled;
    return [
      'generated code and the interpreter disagree after these instructions:',
      ...lines,
      'values have their highest byte first',
      ...differences,
      ...(region
        ? ['the generated code:', region.source, region.wasm ?? '']
        : ['they ran as closures or baseline code']),
    ].join('\n');
  }
}
