import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bytesOf, laneText } from '../../playground/lanes.js';
import { Program } from '../../playground/program.js';
import { ROOT } from '../support/project.js';

const FOLDER = join(ROOT, 'playground/examples');
const examples = readdirSync(FOLDER).map((name) => [name, readFileSync(join(FOLDER, name), 'utf8')]);

/** A comment such as `z1 as i32: 1 2` gives the first lanes after the line above it first runs. */
const claimsIn = (source) =>
  source.split('\n').flatMap((text, lineAbove) => {
    const [, register, type, lanes] = /z(\d+) as (\w+): (.*)/.exec(text) ?? [];
    return register ? [{ line: lineAbove, register: Number(register), type, lanes: lanes.split(' ') }] : [];
  });

describe.each(examples)('%s', (_, source) => {
  test.each([
    [128, 512, 'interp'],
    [384, 128, 'jit'],
    [2048, 2048, 'interp'],
  ])('does as its comments say at %i bits, or %i when streaming, in %s', (vl, svl, engine) => {
    const program = new Program(source);
    const warnings = [];
    const machine = program.boot({ vl, svl, engine, onWarning: (warning) => warnings.push(warning) });
    expect(claimsIn(source)).not.toEqual([]);
    for (const { line, register, type, lanes } of claimsIn(source)) {
      const [address] = [...program.assembly.lines].find(([, other]) => other === line);
      expect(machine.run({ until: address + 4, budget: 1000 }).reason).toBe('until');
      expect(lanes.map((_, lane) => laneText(machine.cpu.z(register), lane * bytesOf(type), type))).toEqual(lanes);
    }
    expect(machine.run({ until: program.end, budget: 1000 }).reason).toBe('until');
    expect(warnings).toEqual([]);
    expect(machine.runner.counts.hot > 0 && machine.stats.wasm > 0).toBe(engine === 'jit');
  });
});

test.each([
  ...'cdot clz cpy fcvtx fmlalb fmopa movprfx neg not sqcadd sqrdcmlah uxtb uxth uxtw uzpq1 uzpq2'.split(' '),
  ...['fcmla .*/m', 'fcmla .*\\[', 'fmlalt .*\\[', 'mla .*\\['],
])('an example has %s', (instruction) => {
  expect(examples.join('\n')).toMatch(new RegExp(`^ +${instruction}`, 'm'));
});
