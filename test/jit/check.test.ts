import { afterEach, describe, expect, it } from 'vitest';
import { forgetForms } from '../../jit/forms/on-demand.js';
import { TEMPLATES } from '../../jit/templates/index.js';
import { js, type Template, template } from '../../jit/templates/template.js';
import { decode } from '../../src/isa/decode.js';
import { asm, DATA, runWords } from '../support/machine.js';

const original = { ...TEMPLATES };
afterEach(() => void Object.assign(TEMPLATES, original));

function checkWith(source: string, wrong: Template | undefined, threshold = 0, wasm = false) {
  forgetForms();
  const words = asm(source);
  if (wrong) Object.assign(TEMPLATES, { [decode(words[0])?.family as string]: wrong });
  return runWords(words, { engine: 'check', vl: 256, wasm, jit: { threshold } }, ({ cpu }) => {
    cpu.x.set([7n, BigInt(DATA)]);
    cpu.z(1, Int32Array).fill(5);
    cpu.p(0).fill(0xff);
  });
}

describe('the check engine', () => {
  it('passes right templates, and runs them as generated code', () => {
    const machine = checkWith('neg z0.s, p0/m, z1.s; str x0, [x1]', undefined);
    expect([...machine.cpu.z(0, Int32Array)]).toEqual(Array(8).fill(-5));
    expect(machine.stats.translated).toBe(2);
  });

  it('shows the instructions, both states and the source of a wrong template', () => {
    const wrong = template(js`setActive((e) => ~z(n, e, esize));`);
    expect(() => checkWith('neg z0.s, p0/m, z1.s', wrong)).toThrow(
      /neg z0\.s, p0\/m, z1\.s.*\nz0\n.*generated +fffffffafffffffa_.*interpreted +fffffffbfffffffb_.*function /s,
    );
  });

  it('catches a store to the wrong place', () => {
    const wrong = template(js`store(writable(x(n) + 8, 8), 0, 8, x(d));`);
    expect(() => checkWith('str x0, [x1]', wrong)).toThrow(/memory at 0x20008\n.*memory at 0x20000\n/s);
  });

  it('catches a store that is left out', () => {
    expect(() => checkWith('str x0, [x1]', template(''))).toThrow(
      /memory at 0x20000\n.*generated +00\n +interpreted +07/s,
    );
  });

  it('catches a wrong branch', () => {
    expect(() => checkWith('cbz x0, 1f; nop; 1:', template(js`branchIf(true);`))).toThrow(/\npc\n/);
  });

  it.each([false, true])('checks closures too, with wasm %s', (wasm) => {
    const wrong = template(js`setActive((e) => ~z(n, e, esize));`);
    expect(() => checkWith('neg z0.s, p0/m, z1.s', wrong, 1, wasm)).toThrow(/\nz0\n.*they ran as closures/s);
  });
});
