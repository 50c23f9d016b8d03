// Random registers seldom land on a tie or a limit, and seldom let every lane's speculation hold.
import { describe, expect, it } from 'vitest';
import { handlerOf } from '../../interp/handlers.js';
import { Random } from '../../scripts/evidence/random.js';
import { AH, AHP, DN, EBF, FIZ, FZ, FZ16, IXC, NEP, ROUNDING_SHIFT, UFC } from '../../src/core/float-control.js';
import { placeField } from '../../src/isa/bit-pattern.js';
import { CONVERT_FORMATS } from '../../src/isa/convert/index.js';
import { decodeAs } from '../../src/isa/decode.js';
import { instructionText } from '../../src/isa/disassemble.js';
import { aloneInJit, bareCpu } from '../jit/support.js';

const TRANSLATIONS = 3;
const VALUES = 24;
const REGISTERS = { d: 0, n: 1, m: 2, g: 0 };

const random = new Random('conversion edges');
const below = (limit) => random.below(limit);
const pick = (choices) => random.pick(choices);

/** A few leading bits, or all ones, then perhaps a bit that makes a tie, then a nudge. */
function nearTie(bits) {
  const top = pick([0n, BigInt(below(2 ** 30)), -1n]) << BigInt(below(bits + 1));
  const tie = BigInt(below(2)) << BigInt(below(bits));
  return BigInt.asUintN(bits, (top ^ tie) + pick([0n, 0n, 1n, -1n]));
}

const FORMATS = { 16: [10, 15], 32: [23, 127], 64: [52, 1023], bfloat: [7, 127] };
const LIMITS = [-149, -127, -126, -25, -24, -15, -14, -1, 0, 1, 10, 15, 16, 23, 30, 31, 32, 51, 52, 62, 63, 64, 127];

function edgeFloat(size, [fractionBits, bias], shift) {
  const exponent = pick([pick(LIMITS) - shift, pick(LIMITS), below(16) - 8, pick([-bias, 1 - bias, bias, bias + 1])]);
  const biased = Math.min(Math.max(exponent + bias, 0), 2 * bias + 1);
  return (BigInt(below(2)) << BigInt(size - 1)) | (BigInt(biased) << BigInt(fractionBits)) | nearTie(fractionBits);
}

function edgeValue({ op, shift }, size) {
  if (['fromInteger', 'fexpa', 'urecpe', 'ursqrte'].includes(op)) return nearTie(size);
  return edgeFloat(size, FORMATS[size === 16 && ['bfloat', 'bfmmla'].includes(op) ? 'bfloat' : size], shift);
}

/** One instruction for each kind of work, since the routing of elements does not matter here. */
function sampleInstructions() {
  const samples = new Map();
  for (const encoding of CONVERT_FORMATS.flatMap((format) => format.encodings)) {
    for (let tries = 0; tries < 40; tries++) {
      const fields = encoding.fields.map((field) => placeField(field, REGISTERS[field.name] ?? below(128)));
      const instruction = decodeAs(
        encoding,
        fields.reduce((word, bits) => word | bits, encoding.value),
      );
      if (!instruction) continue;
      const { op, ssize, rsize, signed, rounding, negate, shift, imm, width } = instruction;
      const key = [
        op,
        ssize,
        rsize,
        signed,
        rounding,
        negate,
        shift > 0,
        imm,
        rsize === 0 && encoding.family,
        op === 'precision' && width,
      ].join();
      if (!samples.has(key)) samples.set(key, instruction);
    }
  }
  return [...samples.values()];
}

const ARRAYS = { 16: Uint16Array, 32: Uint32Array, 64: BigUint64Array };

/** Fills a vector by repeating a word or a doubleword, so that its lanes are ordinary together. */
function fill(cpu, n, instruction, size) {
  const values = [edgeValue(instruction, size), edgeValue(instruction, size)];
  const lanes = new ARRAYS[size](cpu.bytes.buffer, cpu.z(n).byteOffset, 128 / size);
  const period = size === 16 && instruction.rsize === 0 ? 2 : 1;
  lanes.set(lanes.map((_, e) => (size === 64 ? values[0] : Number(values[e % period]))));
  cpu.x[n] = values[0];
}

const instructions = sampleInstructions();
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const stateOf = (cpu) => [hex(cpu.z(0)), cpu.x[0], cpu.nzcv, cpu.fpsr].join(' ');

describe.each([
  [true, false],
  [true, true],
  [false, false],
  [false, true],
])('translated conversions, with speculateFloats %s and wasm %s', (speculateFloats, hasWasm) => {
  it('agree with the interpreter at ties and limits', () => {
    const [cpu, reference] = [bareCpu(hasWasm), bareCpu()];
    cpu.p(0).fill(0xff);
    for (const instruction of instructions) {
      let translated = 0;
      for (let round = 0; round < TRANSLATIONS; round++) {
        const run = aloneInJit(cpu, instruction, {
          threshold: 0,
          learns: false,
          passes: { speculateFloats, deferMasks: false },
        });
        const fpsr = pick([0, IXC, IXC | UFC]);
        cpu.fpcr = round % 3 ? (below(4) << ROUNDING_SHIFT) | pick([0, FZ, FZ16, FZ | FZ16 | DN, AHP]) : 0;
        if (round % 3 === 2) cpu.fpcr |= pick([AH, AH, AH | FIZ, FIZ]) | pick([0, NEP]) | pick([0, EBF]);
        for (let value = 0; value < VALUES; value++) {
          for (const n of [0, 1, 2]) fill(cpu, n, instruction, n === 0 ? 32 : instruction.ssize || 64);
          Object.assign(cpu, { pc: 0, fpsr });
          reference.bytes.set(cpu.bytes);
          const addend = hex(cpu.z(0));
          if (run()) translated++;
          handlerOf(instruction)(reference, instruction);
          if (stateOf(cpu) === stateOf(reference)) continue;
          const inputs = `${addend} ${hex(cpu.z(1))} ${hex(cpu.z(2))}, FPCR ${cpu.fpcr}, FPSR ${fpsr}`;
          expect(stateOf(cpu), `${instructionText(instruction)} of ${inputs}`).toBe(stateOf(reference));
        }
      }
      expect(translated, instructionText(instruction)).toBeGreaterThan(0);
    }
  }, 120_000);
});
