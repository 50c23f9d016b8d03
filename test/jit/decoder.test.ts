// The tables that the build makes must say just what the table of encodings does.
import { describe, expect, it, vi } from 'vitest';
import { formKey, openOperands } from '../../jit/forms/key.js';
import { Decoder } from '../../jit/frontend/decoder.js';
import { DISTANCE, LEAF } from '../../jit/frontend/tables.js';
import { operandValue } from '../../jit/runtime/operands.js';
import { ENDINGS, isDirectEnding } from '../../jit/runtime/records.js';
import { Random } from '../../scripts/evidence/random.js';
import { Machine, runLinux } from '../../src/index.js';
import { decode } from '../../src/isa/decode.js';
import { hexWord } from '../../src/isa/disassemble.js';
import { pairFacts } from '../../src/isa/movprfx.js';
import { requirementsOf } from '../../src/isa/streaming.js';
import { FORMATS } from '../../src/isa/table.js';
import { setLengths } from '../../src/machine/state/saved-registers.js';
import { SCALE, SEED } from '../evidence/compare.js';
import { decodingTables, prebuiltFormOf } from '../evidence/prebuilt.js';
import { EXIT, systemCall } from '../support/executable.js';
import { asm, CODE } from '../support/machine.js';
import { harness } from './support.js';

describe('the decoding tables', () => {
  const tables = decodingTables();
  const [keys, numbers] = [new Map<number, string>(), new Map<string, number>()];
  const operandsOf = new Map<number, unknown[]>();

  /** Holds a word's leaf to the table, and tells whether it has one. */
  function check(word: number): boolean {
    const [leaf, instruction] = [tables.leafOf(word), decode(word)];
    if (leaf === 0) {
      // Only a form that was not built may be left to the table.
      if (instruction && numbers.has(formKey(instruction))) expect.fail(`${hexWord(word)} has no leaf`);
      return false;
    }
    if (!instruction) expect.fail(`${hexWord(word)} is undefined`);
    const [number, key, ending] = [
      tables.words[leaf + LEAF.form],
      formKey(instruction),
      tables.words[leaf + LEAF.ending],
    ];
    if (!keys.has(number)) {
      keys.set(number, key);
      numbers.set(key, number);
      operandsOf.set(
        number,
        ['js', 'wasm'].flatMap((language) => prebuiltFormOf(language, word)?.operands ?? []),
      );
    }
    const operands = [...operandsOf.get(number), ...(isDirectEnding(ending) ? [DISTANCE] : [])].filter(
      ([name]) => name !== 'pc',
    );
    const facts = tables.pairFacts(word);
    const got = [keys.get(number), ending, tables.requirementsOf(leaf, word >>> 0), facts];
    const wanted = [
      key,
      ENDINGS[instruction.encoding.flow],
      requirementsOf(instruction),
      facts && pairFacts(instruction),
    ];
    for (const operand of operands) {
      got.push(tables.sum(tables.termsOf(leaf, operand), word));
      wanted.push(operandValue(instruction, operand));
    }
    // A form's code counts on the range of each operand that it leaves open.
    for (const [name, { min, max }] of Object.entries(openOperands(instruction))) {
      got.push(instruction[name] >= min && instruction[name] <= max);
      wanted.push(true);
    }
    if (JSON.stringify(got) !== JSON.stringify(wanted)) expect(got, hexWord(word)).toEqual(wanted);
    return true;
  }

  const anyWord = (random: Random): number => (random.below(2 ** 16) << 16) | random.below(2 ** 16);

  it('agree with the table on every encoding, and have a leaf for each', () => {
    const random = new Random(SEED, 'encodings');
    const missing = FORMATS.flatMap(({ encodings }) => encodings).filter(({ mask, value }) => {
      // Fields of all ones or all zeros are where the special cases are.
      const spread = [anyWord, (each) => anyWord(each) | anyWord(each), (each) => anyWord(each) & anyWord(each)];
      const rests = [0, -1, ...Array.from({ length: 120 * SCALE }, (_, index) => spread[index % 3](random))];
      return rests.filter((rest) => check(value | (rest & ~mask))).length === 0;
    });
    // Chance brings none of the few system registers that are built.
    expect(missing.map(({ syntax }) => syntax).filter((syntax) => !/^(mrs|msr|sys|dc|ic) /.test(syntax))).toEqual([]);
  });

  it('agree with it on random words', () => {
    const random = new Random(SEED, 'words');
    const words = Array.from({ length: 200_000 * SCALE }, () => anyWord(random));
    expect(words.filter(check).length).toBeGreaterThan(words.length / 4);
  });
});

it('in WebAssembly, new code and new targets of returns do not come back to the dispatcher', () => {
  const { machine, run } = harness(`b 2f; 1: add x0, x0, #1; ret; 2: ${'bl 1b;'.repeat(50)}`);
  const [turn, decode] = [vi.spyOn(machine.runner.engine, 'turn'), vi.spyOn(Decoder.prototype, 'decode')];
  run();
  expect([machine.cpu.x[0], decode.mock.calls.length]).toEqual([50n, 0]);
  expect(turn.mock.calls.length).toBeLessThan(4);
});

describe.each([true, false])('with wasm %s, an address is decoded once', (wasm) => {
  const LOOP =
    'mov x0, #40; add x1, x1, #3; 1: add x2, x2, x1; eor x3, x3, x2; add x4, x4, x3; sub x0, x0, #1; cbnz x0, 1b';

  it.each([1, 3, 1000])('though a loop starts within a block, in slices of %i', (budget) => {
    const { machine } = harness(`${LOOP}; brk #0`, { wasm });
    while (machine.run({ budget }).reason === 'budget');
    expect(machine.cpu.x[2]).toBe(120n);
    expect(machine.runner.counts).toMatchObject({ decoded: asm(LOOP).length, boundOnDemand: 0 });
  });

  it('whatever the mode, unless its block reads that', () => {
    const { machine, run } = harness('add x0, x0, #1; b 1f; 1: cntb x1; b 2f; 2: fadd d0, d0, d1', { wasm });
    const decodedAt = (vl: number, fpcr: number): number => {
      const before = machine.runner.counts.decoded;
      setLengths(machine.core, { nvl: vl, svl: machine.core.svl });
      machine.cpu.fpcr = fpcr;
      run();
      expect(machine.cpu.x[1]).toBe(BigInt(vl / 8));
      return machine.runner.counts.decoded - before;
    };
    const modes = [
      [128, 0],
      [256, 0],
      [256, 1 << 22],
      [128, 1 << 22],
      [128, 0],
      [256, 0],
    ];
    expect(modes.map(([vl, fpcr]) => decodedAt(vl, fpcr))).toEqual([5, 2, 1, 0, 0, 0]);
  });

  it('unless it has changed', () => {
    const { machine, run } = harness('mov x0, #1; b 1f; nop; 1: mov x1, #2', { wasm });
    run();
    machine.memory.write(CODE + 12, Uint32Array.from(asm('mov x1, #3')));
    run();
    expect([machine.cpu.x[1], machine.runner.counts.decoded]).toEqual([3n, 4]);
  });

  it('though its page is unmapped and comes back as it was, as after execve', () => {
    const source = 'mov x0, #1; b 1f; 1: add x1, x1, #2; brk #0';
    const { machine } = harness(source, { wasm });
    const decodedAfterMapping = (text: string): number => {
      machine.memory.unmap(CODE, 4096);
      machine.memory.map(CODE, 4096, 'rx');
      machine.memory.write(CODE, Uint32Array.from(asm(text)));
      machine.cpu.pc = CODE;
      machine.run();
      return machine.runner.counts.decoded;
    };
    expect([source, source, source.replace('#2', '#5')].map(decodedAfterMapping)).toEqual([3, 3, 6]);
    expect(machine.cpu.x[1]).toBe(9n);
  });

  it('though a second process runs it', async () => {
    const work = 'add x9, x9, #1;'.repeat(100);
    const [CLONE, SIGCHLD, WAIT] = [220, 17, 260];
    const machine = new Machine({ wasm });
    await runLinux(
      machine,
      `_start: ${systemCall(CLONE, SIGCHLD, 0)} ${work} ${systemCall(WAIT, -1, 0, 0, 0)} ${systemCall(EXIT, 0)}`,
    );
    expect(machine.stats.instructions).toBeGreaterThan(200);
    expect(machine.runner.counts.decoded).toBeLessThan(130);
  });
});
