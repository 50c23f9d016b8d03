// docs/architecture.md follows one loop through the translator. These are its listings.
import { expect, it } from 'vitest';
import { printTransaction } from '../../jit/ir/print.js';
import { TransactionBuilder } from '../../jit/specializer/builder.js';
import { closureSettings } from '../../jit/specializer/settings.js';
import { specialize } from '../../jit/specializer/specializer.js';
import { TEMPLATES } from '../../jit/templates/index.js';
import { disassemble, Machine } from '../../src/index.js';
import { decode } from '../../src/isa/decode.js';
import { bareCpu } from '../jit/support.js';
import { blocksIn } from '../support/manual.js';

const WORDS = [0x04a10000, 0xf1000400, 0x54ffffc1];
const START = 0x1000;

const shown = (language) =>
  blocksIn('docs/architecture.md').flatMap((block) => (block.language === language ? block.code.trim() : []));

function translation(wasm) {
  const machine = new Machine({ vl: 128, engine: 'jit', wasm });
  const made = [];
  machine.onTranslate((each) => made.push(each));
  machine.memory.map(START, 0x1000, 'rx');
  machine.memory.write(START, Uint32Array.from(WORDS));
  machine.cpu.pc = START;
  machine.cpu.x[0] = 10n;
  machine.run({ until: START + 4 * WORDS.length });
  return made[0];
}

it('shows the words of the loop', () => {
  const lines = WORDS.map((word, index) => {
    const pc = START + 4 * index;
    return `${pc.toString(16)}  ${word.toString(16).padStart(8, '0')}  ${disassemble(word, pc)}`;
  });
  expect(shown('text')).toContain(lines.join('\n'));
});

it("shows a line of the addition's template", () => {
  const { body } = TEMPLATES[decode(WORDS[0]).family];
  const sources = [body, ...body.imports].map(({ source }) => source).join();
  expect(sources).toContain(shown('js')[0]);
});

it('shows the IR that its instructions give', () => {
  const builder = new TransactionBuilder({ ...closureSettings(bareCpu(), false), isClosure: false });
  for (const [index, word] of WORDS.entries()) specialize(builder, decode(word), START + 4 * index, {});
  expect(shown('text')).toContain(printTransaction(builder.finish()));
});

it('shows the JavaScript and the WebAssembly that run', () => {
  expect(shown('text')).toContain(translation(false).source.trim());
  expect(shown('wat')).toContain(translation(true).wasm.trim());
});
