// A complex FIR filter in SVE, called from JavaScript: npm start
import { readFileSync } from 'node:fs';
import { Machine } from 'svejit';

const OUTPUTS = 1000;
const source = readFileSync(new URL('fir.s', import.meta.url));

function loadFilter(machine) {
  const fir = machine.load(source).function('fir', { args: ['ptr', 'ptr', 'ptr', 'i64'], returns: 'void' });
  const [output, input, taps] = [OUTPUTS, OUTPUTS + 1, 2].map((count) => machine.alloc(Float32Array, 2 * count));
  for (let i = 0; i <= OUTPUTS; i++) input.set([Math.cos(i / 10), Math.sin(i / 10)], 2 * i);
  taps.set([0.6, 0.2, 0.3, -0.1]);
  return { output, run: () => fir(output, input, taps, OUTPUTS) };
}

function callsPerSecond({ run }) {
  let calls = 0;
  for (const start = performance.now(); performance.now() - start < 500; calls++) run();
  return 2 * calls;
}

const translations = [];
const machine = new Machine({ vl: 256, engine: 'jit', wasm: false }); // All JavaScript, from the first call.
machine.onTranslate((translation) => translations.push(translation.source));
const filters = [machine, new Machine({ vl: 256, engine: 'interp' })].map(loadFilter);
filters.forEach(callsPerSecond); // Warms V8 up.
const [translated, interpreted] = filters.map(callsPerSecond);

const { output } = filters[0];
const complex = (i) => `${output[2 * i].toFixed(4)}${output[2 * i + 1] < 0 ? '' : '+'}${output[2 * i + 1].toFixed(4)}i`;
console.log(`A complex FIR filter at VL ${machine.vl}: ${[0, 1, 2].map(complex).join(', ')}, ...\n`);

const lines = translations.find((text) => text.includes('fcmla')).split('\n');
const first = lines.findIndex((line) => line.includes('ld1w'));
const indent = lines[first].indexOf('//');
console.log('Part of the JavaScript that it became:\n');
for (const line of lines.slice(first, first + 36)) {
  const text = line.slice(indent);
  console.log(`  ${text.length > 110 ? `${text.slice(0, 107)}...` : text}`);
}

const agrees = output.every((value, i) => Object.is(value, filters[1].output[i]));
console.log(
  `\nThat is ${Math.round(translated / interpreted)} times as fast as the interpreter, whose results ${agrees ? 'are the same' : 'DIFFER'}.`,
);
process.exitCode = agrees ? 0 : 1;
