import { describe, expect, it } from 'vitest';
import { FLOAT_NATIVES } from '../../jit/templates/float/natives.js';
import { floatEnvironment, highWord, type Native } from '../../jit/templates/template.js';
import * as soft from '../../src/softfloat/index.js';
import { Adversary } from './operands.js';

const CASES = Number(process.env.FLOAT_CASES ?? 2000);
const REFERENCES = { ...soft };
const FORMATS = { half: soft.HALF, bfloat: soft.BFLOAT, single: soft.SINGLE, double: soft.DOUBLE };

function call({ signature, run }: Native, operands: bigint[]) {
  const shifts = signature.returns === 64 ? [0n, 32n] : [0n];
  const low = run(...operands.flatMap((bits) => shifts.map((shift) => Number(BigInt.asIntN(32, bits >> shift)))));
  return BigInt.asUintN(signature.returns, (BigInt(highWord[0]) << 32n) | BigInt(low >>> 0));
}

describe.each(Object.entries(FORMATS))('natives on %s', (formatName, format) => {
  it.each(Object.entries(FLOAT_NATIVES[formatName]))('%s agrees with exact arithmetic', (name, native) => {
    const adversary = new Adversary(format, 1);
    const reference = REFERENCES[name as 'multiplyAdd'];
    for (let round = 0; round < CASES; round++) {
      const [x, y, addend] = adversary.triple();
      const second = name === 'scale' ? BigInt(adversary.below(5 * format.bias) - 2 * format.bias) : y;
      const operands = [[x], [x, second], [addend, x, y]][native.signature.args.length - 1];
      const env = { fpcr: adversary.fpcr(), fpsr: 0 };
      Object.assign(floatEnvironment, env);
      const got = call(native, operands);
      const want = reference(env, format, ...(operands as [bigint, bigint, bigint]));
      if (got !== want || floatEnvironment.fpsr !== env.fpsr) {
        expect({ operands, result: got, ...floatEnvironment }).toEqual({ operands, result: want, ...env });
      }
    }
  });
});
