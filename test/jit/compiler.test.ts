// The compiler that the build runs on our own source, against JavaScript itself.
import { describe, expect, it } from 'vitest';
import { compileModule, instantiate } from '../../jit/backend/wasm/instantiate.js';
import { encodeModules } from '../../jit/backend/wasm/module/binary.js';
import { Random } from '../../scripts/evidence/random.js';
import { Compiler } from '../../scripts/prebuild/compiler/compiler.js';
import { guarded } from '../../scripts/prebuild/compiler/heap.js';
import { Unsupported } from '../../scripts/prebuild/compiler/values.js';
import { bareCpu } from './support.js';

const cpu = bareCpu(true);

function compiled(source) {
  const memory = cpu.memory.arena.wasmMemory;
  const bytes = encodeModules([new Compiler(cpu).entry('entry', source)], { pages: 0 });
  return instantiate(compileModule(bytes, memory), { memory }).get(0);
}

const SHAPES = { square: { sides: 4 }, triangle: { sides: 3 } };
const reals = new Float64Array(2);
const realWords = new Int32Array(reals.buffer);

class Tally {
  total = 0;
  get doubled() {
    return 2 * this.total;
  }
  add(amount = 1) {
    this.total += amount;
  }
}
const tally = new Tally();

function cornersOf({ sides }, name) {
  switch (name) {
    case 'inner':
      return sides;
    default:
      return 2 * sides;
  }
}

function depthOf(x) {
  if (x === 0) return 0;
  return 1 + depthOf(x >>> 1);
}

const SOURCES = {
  'integers beyond 32 bits': (x, y) => Math.floor(((x >>> 0) * 2 ** 20 + y) / 2 ** 32) + ((x * 1000) % 977),
  'bitwise operators': (x, y) => (~x & (y << x)) ^ (x >> y) ^ Number.isNaN(y) ^ (x >>> 0 > y ? Math.clz32(y) : -1),
  'a variable that turns out to be a real': (x, y) => {
    let sum = 0;
    for (let turn = 0; turn < 4; turn++) sum += turn ? x / 8 : y;
    return sum;
  },
  'the zero with a sign, and the bits of a real': (x, y) => {
    reals[1] = x & 1 ? -0 : Math.sign(x) * Math.sqrt(Math.abs(y));
    return realWords[2]-- ^ realWords[3] ^ realWords[2];
  },
  'operators that give one of their operands': (x, y) => ((x & 3 && y) || 7) + Math.min(x, y) - Math.max(x, 5),
  'break and continue': (x) => {
    let count = 0;
    for (let rest = x; rest !== 0; rest >>>= 1) {
      if (rest & 1) continue;
      if (++count === 9) break;
    }
    return count;
  },
  'an argument that a later one changes': (x) => {
    let n = x & 255;
    return Math.imul(n, n++) + Math.max(n, --n);
  },
  'known objects, fields and getters': (x) => {
    tally.total = cornersOf(SHAPES.square, 'inner');
    tally.add();
    tally.add(x * cornersOf(SHAPES.triangle, 'outer'));
    return tally.doubled;
  },
  recursion: (x) => depthOf(x),
};

it.each(Object.entries(SOURCES))('compiled code agrees with its source on %s', (name, source) => {
  tally.total = 0;
  reals.fill(0);
  const run = compiled(source);
  const random = new Random(1, name);
  const next = () => [0, -1, 2 ** 31 - 1, -(2 ** 31)][random.below(12)] ?? random.below(2 ** 16) << random.below(17);
  for (let turn = 0; turn < 500; turn++) {
    const args = [next(), next()];
    expect(run(...args), String(args)).toBe(source(...args) | 0);
  }
});

describe('the compiler refuses', () => {
  const machine = guarded(cpu);
  const filled = Int32Array.of(1);
  let counter = 0;

  it.each([
    ['a number of the machine that it was given', () => machine.vl],
    ['an array that is not zeros', () => filled[0]],
    ['an assignment to a captured variable', () => counter++],
    ['an object that is chosen at run time', (x) => (x ? SHAPES.square : SHAPES.triangle).sides],
    ['a function of the host', (x) => Math.cos(x)],
  ])('%s', (_, source) => expect(() => compiled(source)).toThrow(Unsupported));
});
