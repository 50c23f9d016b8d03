import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { ElfFile } from '../../src/elf/file.js';
import { SymbolTable } from '../../src/elf/symbol-table.js';
import { Machine } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { COMPILERS, compile, compileText, scratchFolders } from '../support/toolchain.js';

const folder = scratchFolders();

const KINDS = [
  ['-c'],
  ['-c', '-fno-pic', '-fcommon'],
  ['-c', '-fPIC', '-g', '-ffunction-sections', '-fdata-sections'],
  ['-c', '-fpic'],
  ['-c', '-fno-pic', '-mcmodel=large'],
  ['-c', '-fPIC', '-mcmodel=tiny'],
  ['-shared', '-fPIC'],
  ['-shared', '-fPIC', '-s', '-nostdlib'],
];

describe.skipIf(COMPILERS.length === 0)('machine.load', () => {
  describe.each(COMPILERS)('%s', (compiler) => {
    const build = (flags: string[], source = `${ROOT}test/elf/kernel.c`) =>
      readFileSync(compile(compiler, source, folder(), flags));
    const buildText = (flags: string[], text: string) => readFileSync(compileText(compiler, text, folder(), flags));

    it.each(KINDS.map((flags) => ({ flags })))('links what $flags makes', ({ flags }) => {
      const file = build(flags);
      const machine = new Machine();
      expect(() => machine.load(file)).toThrow('undefined symbol "scale"');
      machine.define('scale', { args: ['f64'], returns: 'f64' }, (x) => 8 * x);
      const program = machine.load(file);

      const [x, y] = [machine.alloc(Float32Array, 37).fill(2), machine.alloc(Float32Array, 37).fill(1)];
      program.function('saxpy', { args: ['i64', 'f32', 'ptr', 'ptr'], returns: 'void' })(37, 2.5, x, y);
      expect([...y]).toEqual(Array(37).fill(6));
      expect(program.function('weigh', { args: ['i32'], returns: 'f64' })(1)).toBe(3.1);
      expect(program.function('initial', { args: ['i32'], returns: 'i32' })(2)).toBe('t'.charCodeAt(0));
      const next = program.function('next', { args: [], returns: 'i32' });
      expect([next(), next()]).toEqual([20, 22]);
    });

    it("calls into a static program, through the C library's indirect functions", () => {
      const file = buildText(
        ['-static'],
        '#include <string.h>\nlong length(char *s) { return strlen(s) + 1; }\nint main() {}',
      );
      const machine = new Machine();
      const length = machine.load(file).function('length', { args: ['ptr'], returns: 'i32' });
      expect(length(machine.alloc(Uint8Array, 100).fill(1, 0, 70))).toBe(71);
    });

    it('names an address by the best-known symbol that holds it', () => {
      const file = new ElfFile(buildText(['-static'], 'int main() {}'));
      const table = SymbolTable.of(() => ({ file, bias: 0x1000 }));
      const best = [...new Map(table.all.map((symbol) => [symbol.address, symbol])).values()];
      expect(best.length).toBeGreaterThan(500);
      expect(table.all.map(({ name }) => name)).not.toContain('$x');
      for (const [index, symbol] of best.entries()) {
        const end = Math.min(
          best[index + 1]?.address ?? Infinity,
          symbol.size ? symbol.address + symbol.size : Infinity,
        );
        expect(table.spanAt(symbol.address)).toEqual({ start: symbol.address, end, symbol });
        expect(table.at(end)).not.toEqual(symbol);
      }
    });

    it.each(['-c', '-shared'])('refuses thread-local variables with %s', (flag) => {
      const file = buildText([flag, '-fPIC'], '_Thread_local int n; int next(void) { return n++; }');
      expect(() => new Machine().load(file)).toThrow(/thread-local/);
    });
  });
});
