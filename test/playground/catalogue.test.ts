import { expect, test } from 'vitest';
import { isScalable, isSme } from '../../playground/catalogue/entry.js';
import { exampleOf } from '../../playground/catalogue/example.js';
import { catalogueFromTable } from '../../playground/catalogue/from-table.js';
import { search } from '../../playground/catalogue/search.js';
import { summaryOf } from '../../playground/catalogue/summaries.js';
import { Program } from '../../playground/program.js';

const catalogue = catalogueFromTable();

test('every instruction has a line of its own', () => {
  const names = catalogue.map(({ mnemonic }) => mnemonic);
  expect(names.filter((name) => /undefined|[{}]/.test(summaryOf(name) ?? 'undefined'))).toEqual([]);
});

/** What goes wrong in the examples of some forms. */
function failuresOf(examples) {
  return examples.flatMap(([entry, form]) => {
    const program = new Program(exampleOf(entry, form));
    const problems = [];
    const onWarning = (warning) => problems.push(warning);
    // A shared buffer spares each new machine a full garbage collection.
    const machine = program.boot({ vl: 256, engine: 'interp', sharedBuffer: true, onWarning });
    const { reason, message } = machine.run({ until: program.end, budget: 1000 });
    return reason === 'until' ? problems : [`${form.text}: ${message}`];
  });
}

test('the example of each SVE and SME instruction runs to its end', () => {
  const entries = catalogue.filter(({ forms }) => isScalable(forms[0]));
  expect(entries.length).toBeGreaterThan(500);
  expect(failuresOf(entries.map((entry) => [entry, entry.forms[0]]))).toEqual([]);
});

test('so does that of each form of SME, FP8 and the small features', () => {
  const isWanted = (form) => isSme(form) || /^(fp?8|faminmax|lut|fprcvt|cmpbr)/.test(form.feature);
  const examples = catalogue.flatMap((entry) => entry.forms.filter(isWanted).map((form) => [entry, form]));
  expect(examples.length).toBeGreaterThan(500);
  expect(failuresOf(examples)).toEqual([]);
});

test('an example of FP8 sets the format that its numbers are in', () => {
  const entry = catalogue.find(({ mnemonic }) => mnemonic === 'fmlallbb');
  const program = new Program(exampleOf(entry, entry.forms[0]));
  const machine = program.boot({ vl: 128, engine: 'interp' });
  machine.run({ until: program.end });
  expect([...machine.cpu.z(0, Float32Array)]).toEqual([100 + 1 * 2, 100 + 1.5 * 3, 100 + 2 * 4, 100 + 3 * 6]);
});

test.each([
  ['FCMLA', 'fcmla'],
  ['complex dot product', 'cdot'],
  ['leading zeros', 'clz'],
  ['population count', 'cnt'],
  ['square root', 'fsqrt'],
  ['horizontal sum of floating point', 'faddv'],
  ['popcount', 'cnt'],
  ['sqrt', 'fsqrt'],
  ['xor', 'eor'],
  ['shuffle', 'tbl'],
  ['bswap', 'revb'],
  ['histogram', 'histcnt'],
  ['FCMLA z0.s', 'fcmla'],
  ['FCMLA (indexed)', 'fcmla'],
  ['loop: ld1w { z1.s }, p0/z, [x1]', 'ld1w'],
  ['fmopa za0.s, p0/m, p0/m, z0.s, z1.s', 'fmopa'],
  ['enter streaming mode', 'smstart'],
  ['b.first', 'b.mi'],
  ['B.NONE done', 'b.eq'],
])('a search for %j puts %s first', (query, mnemonic) => {
  expect(search(catalogue, query)[0].mnemonic).toBe(mnemonic);
});
