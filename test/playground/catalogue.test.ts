import { expect, test } from 'vitest';
import { isSve } from '../../playground/catalogue/entry.js';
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

test('the example of each SVE instruction runs to its end', () => {
  const entries = catalogue.filter(({ forms }) => isSve(forms[0]));
  const failures = entries.flatMap((entry) => {
    const program = new Program(exampleOf(entry, entry.forms[0]));
    const problems = [];
    const machine = program.boot({ vl: 256, engine: 'interp', onWarning: (warning) => problems.push(warning) });
    const { reason, message } = machine.run({ until: program.end, budget: 100 });
    return reason === 'until' ? problems : [`${entry.mnemonic}: ${message}`];
  });
  expect(entries.length).toBeGreaterThan(500);
  expect(failures).toEqual([]);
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
  ['b.first', 'b.mi'],
  ['B.NONE done', 'b.eq'],
])('a search for %j puts %s first', (query, mnemonic) => {
  expect(search(catalogue, query)[0].mnemonic).toBe(mnemonic);
});
