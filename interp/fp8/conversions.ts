import { times } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import type { WideFormat } from '../../src/core/fp8-mode.js';
import { type FP8_CONVERSION_FORMATS, SILENT } from '../../src/isa/fp8/conversions.js';
import { type Instruction, SCALABLE } from '../../src/isa/instruction.js';
import { HALVES } from '../../src/isa/widening/shapes.js';
import { type Fp8Environment, narrowToFp8, widenFp8 } from '../../src/softfloat/fp8.js';
import { readElement, readVector, widthOf, writeVector } from '../registers.js';
import type { Handler, Semantics } from '../semantics.js';

const environmentOf = (cpu: Cpu, { imm }: Instruction): Fp8Environment =>
  imm === SILENT ? { fpcr: cpu.fpcr, fpmr: cpu.fpmr, fpsr: 0 } : cpu;

const widen: Handler<WideFormat> = (cpu, instruction) => {
  const { op, d, n, count, mode, part, variant } = instruction;
  const bytes = readVector(cpu, n, 8);
  const lanes = widthOf(cpu, instruction) / 16;
  for (let member = 0; member < count; member++) {
    const source = (e: number): bigint =>
      bytes[variant === HALVES ? (part + member) * lanes + e : 2 * e + part + member];
    writeVector(
      cpu,
      d + member,
      16,
      times(lanes, (e) => widenFp8(environmentOf(cpu, instruction), op, mode, source(e))),
    );
  }
};

/** The sources' bytes come one source after the other, or in turn. Bytes below those of the upper or odd `part` are kept. */
const narrow: Handler<WideFormat> = (cpu, instruction) => {
  const { op, d, n, m, count, part, ssize, variant, width } = instruction;
  const result = part
    ? readVector(cpu, d, 8, widthOf(cpu, instruction))
    : times(widthOf(cpu, instruction) / 8, () => 0n);
  const step = variant === HALVES ? 1 + part : ssize / 8 / count;
  const lanes = result.length / step / count;
  const sources = width === SCALABLE ? times(count, (member) => n + member) : [n, m];
  sources.forEach((register, member) => {
    for (let e = 0; e < lanes; e++) {
      const at = variant === HALVES ? (part * count + member) * lanes + e : (e * count + member) * step + part;
      result[at] = narrowToFp8(environmentOf(cpu, instruction), op, readElement(cpu, register, e, ssize));
    }
  });
  writeVector(cpu, d, 8, result);
};

export const FP8_CONVERSION_SEMANTICS: Semantics<typeof FP8_CONVERSION_FORMATS> = {
  fp8Widen: widen,
  fp8WidenAcross: widen,
  fp8Narrow: narrow,
  fp8NarrowAcross: narrow,
};
