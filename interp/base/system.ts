import { rotateRight, signed } from '../../src/core/big-integers.js';
import type { Cpu } from '../../src/core/cpu.js';
import { FPSR_WRITABLE } from '../../src/core/float-control.js';
import { MODE_BITS_OFFSET, STREAMING, THREAD_POINTER, ZA_ON } from '../../src/core/layout.js';
import { Trap } from '../../src/core/trap.js';
import type { SYSTEM_FORMATS } from '../../src/isa/base/system.js';
import { systemRegisterName } from '../../src/isa/base/system-names.js';
import {
  CACHE_MAINTENANCE,
  CONSTANT_REGISTERS,
  IDENTIFICATION_SPACE,
  MODE_BITS,
  SYSTEM,
  zeroBlock,
} from '../../src/isa/base/system-registers.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { packFlags } from '../flags.js';
import { readX, writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';

const refusal = (why: string): Trap => new Trap({ kind: 'undefined', why });

function readConstantRegister({ features }: Cpu, key: number): bigint {
  const contributions = CONSTANT_REGISTERS[key];
  if (!contributions && (key < IDENTIFICATION_SPACE.first || key > IDENTIFICATION_SPACE.last)) {
    throw refusal(`a program cannot read the system register ${systemRegisterName(key, false)}`);
  }
  let result = 0n;
  for (const [value, shift, ...needed] of contributions ?? []) {
    if (needed.every((feature) => features.has(feature))) result += BigInt(value) << BigInt(shift);
  }
  return result;
}

/** It never fails, which it says by clearing the flags. */
function randomNumber(cpu: Cpu): bigint {
  const value = new BigUint64Array(1);
  cpu.fillRandom(new Uint8Array(value.buffer));
  cpu.nzcv = 0;
  return value[0];
}

function writeModeBit({ bytes }: Cpu, key: number, value: bigint): void {
  const { position, mask } = MODE_BITS[key];
  bytes[MODE_BITS_OFFSET] = (bytes[MODE_BITS_OFFSET] & ~mask) | ((value >> position) & 1n ? mask : 0);
}

function readSystemRegister(cpu: Cpu, key: number): bigint {
  switch (key) {
    case SYSTEM.TPIDR_EL0:
      return cpu.x[THREAD_POINTER];
    case SYSTEM.TPIDR2_EL0:
      return cpu.tpidr2;
    case SYSTEM.FPMR:
      return cpu.fpmr;
    case SYSTEM.SVCR:
      return BigInt(cpu.svcr);
    case SYSTEM.NZCV:
      return BigInt(cpu.nzcv) << 28n;
    case SYSTEM.FPCR:
      return BigInt(cpu.fpcr);
    case SYSTEM.FPSR:
      return BigInt(cpu.fpsr);
    case SYSTEM.CNTVCT_EL0:
    case SYSTEM.CNTVCTSS_EL0:
      return cpu.readCounter();
    case SYSTEM.MIDR_EL1:
      return BigInt(cpu.identity.midr);
    case SYSTEM.CTR_EL0:
      return BigInt(cpu.identity.cacheType);
    case SYSTEM.RNDR:
    case SYSTEM.RNDRRS:
      return randomNumber(cpu);
    case SYSTEM.DIT:
    case SYSTEM.SSBS:
      return cpu.bytes[MODE_BITS_OFFSET] & MODE_BITS[key].mask ? 1n << MODE_BITS[key].position : 0n;
    default:
      return readConstantRegister(cpu, key);
  }
}

type Flags = readonly [n: boolean, z: boolean, c: boolean, v: boolean];

const FLAG_OPERATIONS = {
  cfinv: ([n, z, c, v]) => [n, z, !c, v],
  axflag: ([, z, c, v]) => [false, z || v, c && !v, false],
  xaflag: ([, z, c]) => [!c && !z, z && c, c || z, !c && z],
  rmif: (flags, source, { shift, imm: mask }) => {
    const inserted = Number(rotateRight(source, shift, 64) & 15n);
    return unpackFlags((inserted & mask) | (packFlags(...flags) & ~mask));
  },
  setf: ([, , c], source, { esize }) => {
    const value = signed(source, esize);
    return [value < 0n, value === 0n, c, value !== signed(source, esize + 1)];
  },
} satisfies Record<string, (flags: Flags, source: bigint, instruction: Instruction) => Flags>;

const unpackFlags = (nzcv: number): Flags => [(nzcv & 8) > 0, (nzcv & 4) > 0, (nzcv & 2) > 0, (nzcv & 1) > 0];

export const SYSTEM_SEMANTICS: Omit<Semantics<typeof SYSTEM_FORMATS>, 'hint'> = {
  exception(_, { op, imm }) {
    if (op === 'svc' || op === 'brk') throw new Trap({ kind: op, immediate: imm });
    if (op === 'hlt') throw refusal('there is no debugger to halt for');
    throw refusal(op === 'udf' ? 'it is permanently undefined' : 'it is privileged, and the CPU is in user mode');
  },

  clearExclusive(cpu) {
    cpu.clearExclusive();
  },

  flagManipulation(cpu, instruction) {
    const flags: Flags = FLAG_OPERATIONS[instruction.op](unpackFlags(cpu.nzcv), cpu.x[instruction.n], instruction);
    cpu.nzcv = packFlags(...flags);
  },

  systemOperation(cpu, { n, imm: key }) {
    if (CACHE_MAINTENANCE.includes(key)) return;
    if (key !== SYSTEM.DC_ZVA) throw refusal('a program cannot use this system operation');
    const bytes = zeroBlock(cpu.features);
    const block = cpu.x[n] & -BigInt(bytes);
    cpu.memory.check(cpu.x[n], 1, 'write');
    for (let at = 0; at < bytes; at += 8) cpu.memory.store(block + BigInt(at), 8, 0n);
  },

  readSystemRegister(cpu, { d, imm: key }) {
    writeX(cpu, d, readSystemRegister(cpu, key));
  },

  writeSystemRegister(cpu, { n, imm: key, constant }) {
    const word = Number(readX(cpu, n, 32));
    if (key === SYSTEM.TPIDR_EL0) cpu.x[THREAD_POINTER] = cpu.x[n];
    else if (key === SYSTEM.TPIDR2_EL0) cpu.tpidr2 = cpu.x[n];
    else if (key === SYSTEM.FPMR) cpu.fpmr = cpu.x[n];
    else if (key === SYSTEM.SVCR) cpu.switchTo(word & (STREAMING | ZA_ON));
    else if (key === SYSTEM.NZCV) cpu.nzcv = word >>> 28;
    else if (key === SYSTEM.FPCR) cpu.fpcr = word & cpu.fpcrMask;
    else if (key === SYSTEM.FPSR) cpu.fpsr = word & FPSR_WRITABLE;
    else if (key in MODE_BITS) writeModeBit(cpu, key, cpu.x[n] | constant);
    else throw refusal(`a program cannot write the system register ${systemRegisterName(key, true)}`);
  },
};
