import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { describe, expect, it } from 'vitest';
import { printTransaction } from '../../jit/ir/print.js';
import { TransactionBuilder } from '../../jit/specializer/builder.js';
import { closureSettings } from '../../jit/specializer/settings.js';
import { specialize, TEMPLATE_LINKER } from '../../jit/specializer/specializer.js';
import { TEMPLATES } from '../../jit/templates/index.js';
import { js, library } from '../../jit/templates/template.js';
import { decode } from '../../src/isa/decode.js';
import { ROOT } from '../support/command.js';
import { asm } from '../support/machine.js';
import { bareCpu } from './support.js';

/** A folder of `jit` may import only from those before it. */
const PIPELINE = [
  'runtime',
  'ir',
  'templates',
  'specializer',
  'plan',
  'backend',
  'forms',
  'cache',
  'frontend',
  'baseline',
  'regions',
  'profiling',
  'dispatch',
];

const importsOf = (file: string): string[] =>
  [...readFileSync(join(ROOT, file), 'utf8').matchAll(/from '(\.[^']*)\.js'/g)].map(([, path]) =>
    relative(ROOT, join(ROOT, dirname(file), `${path}.ts`)),
  );

const sourcesIn = (folder: string): string[] =>
  readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name));

describe('imports, those of types too,', () => {
  it("follow the translator's pipeline", () => {
    const stageOf = (file: string): number => PIPELINE.indexOf(file.split('/')[1]);
    const backwards = sourcesIn('jit').flatMap((file) =>
      importsOf(file)
        .filter((target) => target.startsWith('jit/') && stageOf(target) > stageOf(file))
        .map((target) => `${file} imports ${target}`),
    );
    expect(backwards).toEqual([]);
  });

  it('keep Arm out of the module builder', () => {
    const folder = 'jit/backend/wasm/module';
    const outside = sourcesIn(folder).flatMap(importsOf);
    expect(outside.filter((target) => !target.startsWith(folder))).toEqual([]);
  });

  it.each(['jit', 'src/linux'])('form no ring in %s', (folder) => {
    const done = new Set<string>();
    const rings: string[] = [];
    const visit = (file: string, path: string[]): void => {
      if (path.includes(file)) rings.push([...path.slice(path.indexOf(file)), file].join(' > '));
      if (path.includes(file) || done.has(file) || !file.startsWith(folder)) return;
      for (const target of importsOf(file)) visit(target, [...path, file]);
      done.add(file);
    };
    for (const file of sourcesIn(folder)) visit(file, []);
    expect(rings).toEqual([]);
  });
});

describe('templates', () => {
  it('all parse, and every name in them and in their libraries resolves', () => {
    for (const { body } of Object.values(TEMPLATES)) expect(TEMPLATE_LINKER.template(body)).toBeTypeOf('function');
  });

  it('are refused for a name that nothing declares, even where no instruction reaches it', () => {
    const faulty = library(js`if (false) setX(d, misspelt);`);
    expect(() => TEMPLATE_LINKER.template(faulty)).toThrow('misspelt is not defined');
  });

  it('give an IR that prints, with 64-bit values whole', () => {
    const builder = new TransactionBuilder(closureSettings(bareCpu(), false));
    specialize(builder, decode(asm('mul x0, x1, x2')[0]), 0, {});
    expect(printTransaction(builder.finish()).split('\n')).toEqual([
      '%0: integer = register.8 registers[8]',
      '%1: integer = register.8 registers[16]',
      '%2: integer = multiply %0, %1',
      '%3: integer = unsigned.64 %2',
      'write.8 registers[0], %3',
    ]);
  });
});
