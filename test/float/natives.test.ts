import { describe, expect, it } from 'vitest';
import { createJit } from '../../jit/dispatch/jit.js';
import { FLOAT_NATIVES } from '../../jit/runtime/floats/arithmetic.js';
import { SILENCED } from '../../jit/runtime/floats/twins.js';
import type { Native } from '../../jit/runtime/links.js';
import { NATIVE_SLOTS } from '../../jit/runtime/records.js';
import { CALL_ARGUMENTS, HIGH_WORD } from '../../jit/runtime/scratch.js';
import { Cpu } from '../../src/core/cpu.js';
import { AH } from '../../src/core/float-control.js';
import { Memory } from '../../src/core/memory/memory.js';
import * as soft from '../../src/softfloat/index.js';
import { Adversary } from './operands.js';

const CASES = Number(process.env.FLOAT_CASES ?? 3000);
const REFERENCES = { ...soft };
const FORMATS = { half: soft.HALF, bfloat: soft.BFLOAT, single: soft.SINGLE, double: soft.DOUBLE };

const cpu = new Cpu(new Memory(1 << 20, true), 128, new Set());
const { host } = createJit(cpu, undefined, {}).parts.target;

/** As generated code calls it: the first call loads its WebAssembly, whose slot later ones would find. */
function inWasm({ name, returns }: Native, operands: bigint[]) {
  const number = host.resolve(name) >> 4;
  for (const [index, bits] of operands.entries())
    cpu.view.setBigUint64(CALL_ARGUMENTS + 16 * index, BigInt.asUintN(64, bits), true);
  host.natives.host((number << 4) | 1);
  if (cpu.memory.arena.words[NATIVE_SLOTS / 4 + number] === 0) expect.fail(`${name} is not compiled`);
  return BigInt.asUintN(returns, cpu.view.getBigUint64(CALL_ARGUMENTS, true));
}

function inJavaScript({ returns, bind }: Native, operands: bigint[]) {
  const shifts = returns === 64 ? [0n, 32n] : [0n];
  const low = bind(cpu)(...operands.flatMap((bits) => shifts.map((shift) => Number(BigInt.asIntN(32, bits >> shift)))));
  return BigInt.asUintN(returns, (BigInt(cpu.words[HIGH_WORD / 4]) << 32n) | BigInt(low >>> 0));
}

const WAYS = Object.keys(FORMATS).flatMap((name) => [
  [name, 'JavaScript', inJavaScript],
  [name, 'WebAssembly', inWasm],
]);

describe.each(WAYS)('natives on %s, in %s', (formatName, _, call) => {
  const format = FORMATS[formatName];
  it.each(Object.entries(FLOAT_NATIVES[formatName]))('%s agrees with exact arithmetic', (name, native) => {
    const adversary = new Adversary(format, 1);
    const reference = REFERENCES[name as 'multiplyAdd'];
    for (let round = 0; round < CASES; round++) {
      const [x, y, addend] = adversary.triple();
      const second = name === 'scale' ? BigInt(adversary.below(5 * format.bias) - 2 * format.bias) : y;
      const operands = [[x], [x, second], [addend, x, y]][native.args.length - 1];
      const env = { fpcr: adversary.fpcr(), fpsr: 0 };
      Object.assign(cpu, env);
      const isSilenced = env.fpcr & AH && name.startsWith('reciprocal');
      if (isSilenced && formatName === 'bfloat') continue;
      const got = call(isSilenced ? SILENCED.get(native) : native, operands);
      const want = reference(env, format, ...(operands as [bigint, bigint, bigint]));
      if (got !== want || cpu.fpsr !== env.fpsr) {
        expect({ operands, result: got, fpcr: cpu.fpcr, fpsr: cpu.fpsr }).toEqual({ operands, result: want, ...env });
      }
    }
  });
});
