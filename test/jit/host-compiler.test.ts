// Node 20 aborts when it optimizes `asIntN(32, address >> 32n)` for an address that has two sources. It takes the built
// library to show that, since the test runner's own modules are inlined differently.
import { spawnSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command.js';

const scriptFor = (engine: string, op: string): string => `
  import { Machine } from 'svejit';
  const machine = new Machine({ engine: '${engine}', vl: 128 });
  const accesses = '${op} x0, [x1], #8; ${op} x0, [x1, #8];'.repeat(2);
  machine.cpu.pc = machine.load('top: mov x1, x2;' + accesses + 'b top').address('top');
  machine.cpu.x[2] = BigInt(machine.addressOf(machine.alloc(Uint8Array, 64)));
  console.log(machine.run({ budget: 200_000 }).reason);`;

it.each([
  ['check', 'str'],
  ['interp', 'str'],
  ['interp', 'ldr'],
])("%s survives the host's optimizing of %s in two addressing modes", (engine, op) => {
  const args = ['--no-concurrent-recompilation', '--input-type=module', '--eval', scriptFor(engine, op)];
  const { stdout, stderr } = spawnSync(process.execPath, args, { cwd: ROOT, encoding: 'utf8' });
  expect({ stdout, stderr }).toEqual({ stdout: 'budget\n', stderr: '' });
});
