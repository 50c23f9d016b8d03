import { times } from '../../src/core/big-integers.js';
import type { FP8_PRODUCT_FORMATS, Fp8ProductOp } from '../../src/isa/fp8/products.js';
import { INDEXED } from '../../src/isa/widening/shapes.js';
import { addFp8Products } from '../../src/softfloat/fp8.js';
import { readElement, writeActive } from '../registers.js';
import type { Semantics } from '../semantics.js';
import { secondGroup } from '../widening/shapes.js';

export const FP8_PRODUCT_SEMANTICS: Semantics<typeof FP8_PRODUCT_FORMATS> = {
  fp8Products(cpu, instruction) {
    const { op, d, n, m, esize, mode, index, part, imm } = instruction;
    const ways = esize / 8;
    const bytes = (register: number, first: number, count: number): bigint[] =>
      times(count, (i) => readElement(cpu, register, first + i, 8));
    const second = (e: number): number => ways * secondGroup(instruction, e, esize);
    const factors: Record<Fp8ProductOp, (e: number) => [bigint[], bigint[]]> = {
      long: (e) => [
        bytes(n, ways * e + part, 1),
        bytes(m, mode === INDEXED ? ((ways * e) & ~15) + index : ways * e + part, 1),
      ],
      dot: (e) => [bytes(n, ways * e, ways), bytes(m, second(e), ways)],
      matrix: (e) => [bytes(n, ways * (e & ~1), 2 * ways), bytes(m, ways * ((e & ~3) + 2 * (e & 1)), 2 * ways)],
      vertical: (e) => [
        [n, n + 1].flatMap((register) => bytes(register, ways * e + part, 1)),
        bytes(m, second(e) + 2 * imm, 2),
      ],
    };
    writeActive(cpu, instruction, (e) => addFp8Products(cpu, esize, readElement(cpu, d, e, esize), ...factors[op](e)));
  },
};
