import type { Cpu } from '../../src/core/cpu.js';
import { NZCV_OFFSET, SP, X_OFFSET } from '../../src/core/layout.js';
import type { JavaScriptCompiler, Printed } from '../backend/js/compiler.js';
import { JavaScriptLowering } from '../backend/js/lowering.js';
import { JavaScriptPrinter, type PrintOptions } from '../backend/js/printer.js';
import type { Lowering } from '../backend/lowering.js';
import { forEachStateAccess, type Statement } from '../backend/statements.js';
import type { RegionCode } from '../cache/translations.js';
import { BUDGET_FLOOR, BUDGET_LEFT } from '../runtime/scratch.js';
import type { Backend, RegionOptions } from './backend.js';
import type { Style } from './block-plan.js';

const STYLE: Style = {
  unrollBudget: 400,
  skipsIdle: true,
  hasLongWords: false,
  // If a function stayed in its loop, V8 would replace it there with code that does not embed its typed arrays.
  nodesPerCall: 6000,
};

function localName(offset: number): string {
  const n = (offset - X_OFFSET) >> 3;
  return `${n === SP ? 'sp' : `x${n}`}${offset & 4 ? 'hi' : ''}`;
}

/** A region as a function of its budget. The general registers that its loops use live in local variables. */
function printRegion(
  name: string,
  body: readonly Statement[],
  usesLocals: boolean,
  options: Omit<PrintOptions, 'locals'>,
): Printed {
  const registers = new Map<number, string>();
  const assigned = new Set<number>();
  forEachStateAccess(usesLocals ? body : [], ({ access: { offset }, isStore, depth }) => {
    if (offset < NZCV_OFFSET && depth > 0) registers.set(offset, localName(offset));
    if (isStore) assigned.add(offset);
  });
  const printer = new JavaScriptPrinter({
    ...options,
    locals: new Map([...registers, [BUDGET_LEFT, 'budget'], [BUDGET_FLOOR, 'least']]),
  });
  const code = printer.statements(body, options.isAnnotated ? '    ' : '');
  const reads = [...registers].map(([offset, local]) => `, ${local} = ${printer.state(offset)}`);
  const writes = [...registers]
    .filter(([offset]) => assigned.has(offset))
    .map(([offset, local]) => `  ${printer.state(offset)} = ${local};\n`);
  const ending = `${writes.join('')}  ${printer.state(BUDGET_LEFT)} = budget;\n  return exit;`;
  // Within nested loops, V8 treats a linked value as a constant only if it was read before them.
  const links = [...printer.links];
  const start = `  const ${links.map((link) => `${link} = $${link}`).join(', ')};\n  let exit = 0, least = 0${reads.join('')};`;
  return { links, source: `function ${name}(budget) {\n${start}\n  body: {\n${code}  }\n${ending}\n}` };
}

export class JavaScriptBackend implements Backend {
  readonly style: Style = STYLE;
  readonly fuses = false;
  /** V8 never optimizes a function of over 60 KB of bytecode, and an op takes up to ten bytes. */
  readonly maxSize = 5500;
  readonly sizeLimit: number = this.maxSize;

  constructor(
    private readonly cpu: Cpu,
    private readonly compiler: JavaScriptCompiler,
  ) {}

  newLowering(): Lowering {
    return new JavaScriptLowering();
  }

  private printing(isAnnotated: boolean, omitsCounting: boolean): Omit<PrintOptions, 'locals'> {
    const { vl, memory } = this.cpu;
    return { vl, isAnnotated, omitsCounting, hasHighPlaces: memory.arena.buffer.byteLength > 2 ** 31 };
  }

  print(body: readonly Statement[], name: string, usesLocals: boolean): string {
    return printRegion(name, body, usesLocals, this.printing(true, true)).source;
  }

  compileRegion(body: readonly Statement[], { name, usesLocals, isAnnotated, isCounted }: RegionOptions): RegionCode {
    const print = (omitsCounting: boolean): Printed =>
      printRegion(name, body, usesLocals, this.printing(isAnnotated, omitsCounting));
    const run = this.compiler.compile<RegionCode['run']>(print(false), '$', name);
    // What was printed is a chain of tiny strings, many times the size of the copy that V8 holds anyway.
    return { run, source: isCounted && isAnnotated ? print(true).source : run.toString() };
  }
}
