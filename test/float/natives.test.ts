import { describe, expect, it } from 'vitest';
import { FLOAT_NATIVES } from '../../jit/runtime/floats/natives.js';
import type { Native } from '../../jit/runtime/links.js';
import { HIGH_WORD } from '../../jit/runtime/scratch.js';
import { Cpu } from '../../src/core/cpu.js';
import { Memory } from '../../src/core/memory/memory.js';
import * as soft from '../../src/softfloat/index.js';
import { Adversary } from './operands.js';

const CASES = Number(process.env.FLOAT_CASES ?? 2000);
const REFERENCES = { ...soft };
const FORMATS = { half: soft.HALF, bfloat: soft.BFLOAT, single: soft.SINGLE, double: soft.DOUBLE };

const cpu = new Cpu(new Memory(1 << 20), 128, new Set());

function call({ returns, bind }: Native, operands: bigint[]) {
  const shifts = returns === 64 ? [0n, 32n] : [0n];
  const low = bind(cpu)(...operands.flatMap((bits) => shifts.map((shift) => Number(BigInt.asIntN(32, bits >> shift)))));
  return BigInt.asUintN(returns, (BigInt(cpu.words[HIGH_WORD / 4]) << 32n) | BigInt(low >>> 0));
}

describe.each(Object.entries(FORMATS))('natives on %s', (formatName, format) => {
  it.each(Object.entries(FLOAT_NATIVES[formatName]))('%s agrees with exact arithmetic', (name, native) => {
    const adversary = new Adversary(format, 1);
    const reference = REFERENCES[name as 'multiplyAdd'];
    for (let round = 0; round < CASES; round++) {
      const [x, y, addend] = adversary.triple();
      const second = name === 'scale' ? BigInt(adversary.below(5 * format.bias) - 2 * format.bias) : y;
      const operands = [[x], [x, second], [addend, x, y]][native.args.length - 1];
      const env = { fpcr: adversary.fpcr(), fpsr: 0 };
      Object.assign(cpu, env);
      const got = call(native, operands);
      const want = reference(env, format, ...(operands as [bigint, bigint, bigint]));
      if (got !== want || cpu.fpsr !== env.fpsr) {
        expect({ operands, result: got, fpcr: cpu.fpcr, fpsr: cpu.fpsr }).toEqual({ operands, result: want, ...env });
      }
    }
  });
});
