import { ZR } from '../../core/layout.js';
import { type Alias, type Details, type Fields, format } from '../format.js';
import { inputOnly } from './general.js';
import { genericRegisterName, systemOperationName, systemRegisterName } from './system-names.js';
import { PSTATE_POSITIONS, SYSTEM, SYSTEM_FEATURES, systemKey } from './system-registers.js';

/** Whole instructions that stand for one value of `imm` each. */
const named = (names: Readonly<Record<number, string>>): Alias[] =>
  Object.entries(names).map(([value, syntax]) => ({ syntax, when: ({ imm }) => imm === Number(value) }));

// biome-ignore format: a list
const HINTS = {
  0: 'nop', 1: 'yield', 2: 'wfe', 3: 'wfi', 4: 'sev', 5: 'sevl', 6: 'dgh', 8: 'pacia1716',
  10: 'pacib1716', 12: 'autia1716', 14: 'autib1716', 16: 'esb', 18: 'tsb csync', 20: 'csdb', 24: 'paciaz',
  25: 'paciasp', 26: 'pacibz', 27: 'pacibsp', 28: 'autiaz', 29: 'autiasp', 30: 'autibz', 31: 'autibsp', 32: 'bti',
  34: 'bti c', 36: 'bti j', 38: 'bti jc',
};

/** Hints that are printed as numbers, as LLVM does unless their feature is on. */
const LATER_HINTS = { 17: 'psb csync', 19: 'gcsb dsync', 22: 'clrbhb', 39: 'pacm', 40: 'chkfeat x16' };
const XPACLRI = 7;

const barrierOption = (mnemonic: string): Alias => ({
  syntax: `${mnemonic} <Option:imm>`,
  when: ({ imm }) => imm % 4 > 0,
});
const optionName = (option: number): string =>
  option === 15 ? 'sy' : ['osh', 'nsh', 'ish', ''][option >> 2] + ['', 'ld', 'st', ''][option & 3];

type KeyFields = Fields<'op1' | 'crn' | 'crm' | 'op2'>;
const keyOf = (op0: number, f: KeyFields): number => systemKey(op0, f.op1, f.crn, f.crm, f.op2);

/** Words among the moves to op0 = 0 that are other instructions: WFET, WFIT, SB, DSB nXS and moves to PSTATE. */
function isOtherInstruction({ op1, crn, crm, op2, n }: KeyFields & Fields<'n'>): boolean {
  if (op1 === 3 && crn === 1) return crm === 0 && op2 < 2;
  if (n !== ZR) return false;
  if (op1 === 3 && crn === 3) return op2 === 7 || (op2 === 1 && crm % 4 === 2);
  if (crn !== 4) return false;
  if (op1 === 1) return op2 === 0 && crm >> 1 === 1;
  if (op1 === 3) return op2 === 1 || op2 === 2 || op2 >= 6 || (op2 === 3 && crm >= 2 && crm < 8);
  return op1 === 0 && op2 < 6;
}

const registerMove = (isWrite: boolean): Details<'op0' | keyof KeyFields> => ({
  feature: (f) => SYSTEM_FEATURES[keyOf(f.op0, f)] ?? 'base',
  operands: { imm: (f) => keyOf(f.op0, f) },
  spellers: { Name: (_, key) => systemRegisterName(key, isWrite), Generic: (_, key) => genericRegisterName(key) },
});

type PstateRow = Details<'imm2'> & { bits: string; mnemonic: string };

/** A move of an immediate's lowest bit to PSTATE is a write of a constant to the bit's register. */
const modeBit = (name: keyof typeof PSTATE_POSITIONS, bits: string): PstateRow => ({
  bits,
  mnemonic: 'msr',
  syntax: `${name}, #<imm2>`,
  feature: SYSTEM_FEATURES[SYSTEM[name]] ?? 'base',
  operands: { imm: SYSTEM[name], n: ZR, constant: (f) => BigInt(f.imm2 & 1) << PSTATE_POSITIONS[name] },
});

/** These set or clear the constant's bits in DAIF, and leave the others. */
const interruptMasks = (name: string, bits: string): PstateRow => ({
  bits,
  mnemonic: 'msr',
  syntax: `${name}, #<imm2>`,
  operands: { imm: SYSTEM.DAIF, n: ZR, constant: (f) => BigInt(f.imm2) << PSTATE_POSITIONS.DAIF },
});

const debugState = (level: number): { bits: string; aliases: Alias[] } => ({
  bits: level.toString(2).padStart(2, '0'),
  aliases: named({ 0: `dcps${level}` }),
});

export const SYSTEM_FORMATS = [
  format(
    'exception',
    '11010100 ... imm:16 000 ..',
    { syntax: '#<imm>' },
    { svc: '000 01', hvc: '000 10', smc: '000 11', brk: '001 00', hlt: '010 00' },
  ),
  format(
    'exception',
    '1101011 0100 11111 0000 .. 11111 .....',
    {},
    {
      eret: '00 00000',
      eretaa: { bits: '10 11111', feature: 'pauth' },
      eretab: { bits: '11 11111', feature: 'pauth' },
    },
  ),
  format('exception', '1101011 0101 11111 000000 11111 00000', {}, { drps: '' }),
  format(
    'exception',
    '11010100 101 imm:16 000 ..',
    { syntax: '#<imm>' },
    { dcps1: debugState(1), dcps2: debugState(2), dcps3: debugState(3) },
  ),
  format(
    'exception',
    '1101010100 1 01 index:3 part:4 part2:4 imm2:3 d:5',
    { syntax: '<X:d>, #<index>, c<part>, c<part2>, #<imm2>' },
    { sysl: '' },
  ),
  format('exception', '0000000000000000 imm:16', { syntax: '#<imm>' }, { udf: '' }),
  format(
    'hint',
    '1101010100 0 00 011 0010 imm:7 11111',
    {
      syntax: '#<imm>',
      when: (f) => f.imm !== XPACLRI,
      aliases: [...named(HINTS), ...named(LATER_HINTS).map(({ syntax, when }) => inputOnly(syntax, when))],
    },
    { hint: '' },
  ),
  format(
    'hint',
    '1101010100 0 00 011 0001 0000 00 . n:5',
    { syntax: '<X:n>', feature: 'wfxt' },
    { wfet: '0', wfit: '1' },
  ),
  format('hint', '1101010100 0 00 011 0011 ~0000 111 11111', { feature: 'sb' }, { sb: '' }),
  format(
    'hint',
    '1101010100 0 00 011 0011 domain:2 10 001 11111',
    {
      syntax: '<Domain:imm>',
      feature: 'xs',
      operands: { imm: (f) => 16 + 4 * f.domain },
      spellers: { Domain: (_, option) => `${optionName(option - 13)}nxs` },
    },
    { dsb: { bits: '', aliases: [inputOnly('dsb #<imm>')] } },
  ),
  format(
    'hint',
    '1101010100 0 00 011 0011 imm:4 1 .. 11111',
    { syntax: '#<imm>', spellers: { Option: (_, option) => optionName(option) } },
    {
      dsb: { bits: '00', aliases: [...named({ 0: 'ssbb', 4: 'pssbb' }), barrierOption('dsb')] },
      dmb: { bits: '01', aliases: [barrierOption('dmb')] },
      isb: { bits: '10', aliases: [...named({ 15: 'isb' }), inputOnly('isb sy', ({ imm }) => imm === 15)] },
    },
  ),
  format(
    'clearExclusive',
    '1101010100 0 00 011 0011 imm:4 010 11111',
    { syntax: '#<imm>', aliases: named({ 15: 'clrex' }) },
    { clrex: '' },
  ),
  format(
    'flagManipulation',
    '1101010100 0 00 000 0100 0000 0 .. 11111',
    { feature: 'altnzcv' },
    { cfinv: { bits: '00', feature: 'flagm' }, xaflag: '01', axflag: '10' },
  ),
  format(
    'flagManipulation',
    '1 01 11010000 shift:6 00001 n:5 0 imm:4',
    { syntax: '<X:n>, #<shift>, #<imm>', feature: 'flagm' },
    { rmif: '' },
  ),
  format(
    'flagManipulation',
    '0 01 11010000 000000 . 0010 n:5 0 1101',
    { syntax: '<W:n>', feature: 'flagm' },
    {
      setf8: { bits: '0', op: 'setf', operands: { esize: 8 } },
      setf16: { bits: '1', op: 'setf', operands: { esize: 16 } },
    },
  ),
  format(
    'systemOperation',
    '1101010100 0 01 op1:3 crn:4 crm:4 op2:3 n:5',
    {
      syntax: '#<index>, c<part>, c<part2>, #<imm2>(, <X:n=31>)',
      feature: (f) => SYSTEM_FEATURES[keyOf(1, f)] ?? 'base',
      operands: {
        imm: (f) => keyOf(1, f),
        index: (f) => f.op1,
        part: (f) => f.crn,
        part2: (f) => f.crm,
        imm2: (f) => f.op2,
      },
      spellers: {
        Addressed: (_, key) => systemOperationName(key, true)[1] ?? '',
        Whole: (_, key) => systemOperationName(key, false)[1] ?? '',
      },
      aliases: [
        ...['ic', 'dc', 'at', 'tlbi', 'cfp', 'dvp', 'cosp', 'cpp'].map(
          (mnemonic): Alias => ({
            syntax: `${mnemonic} <Addressed:imm>, <X:n>`,
            when: ({ imm }) => systemOperationName(imm, true)[0] === mnemonic,
          }),
        ),
        ...['ic', 'tlbi'].map(
          (mnemonic): Alias => ({
            syntax: `${mnemonic} <Whole:imm>`,
            when: ({ imm, n }) => n === ZR && systemOperationName(imm, false)[0] === mnemonic,
          }),
        ),
        { syntax: 'apas <X:n>', when: ({ imm }) => imm === systemKey(1, 6, 7, 0, 0) },
      ],
    },
    { sys: '' },
  ),
  format(
    'readSystemRegister',
    '1101010100 1 op0:2 op1:3 crn:4 crm:4 op2:3 d:5',
    { ...registerMove(false), syntax: '<X:d>, <Name:imm>', aliases: [inputOnly('mrs <X:d>, <Generic:imm>')] },
    { mrs: { bits: '', when: (f) => f.op0 !== 1 } },
  ),
  format(
    'writeSystemRegister',
    '1101010100 0 op0:2 op1:3 crn:4 crm:4 op2:3 n:5',
    { ...registerMove(true), syntax: '<Name:imm>, <X:n>', aliases: [inputOnly('msr <Generic:imm>, <X:n>')] },
    { msr: { bits: '', when: (f) => f.op0 >= 2 || (f.op0 === 0 && !isOtherInstruction(f)) } },
  ),
  format(
    'writeSystemRegister',
    '1101010100 0 00 ... 0100 imm2:4 ... 11111',
    {},
    {
      uao: modeBit('UAO', '000 011'),
      pan: modeBit('PAN', '000 100'),
      spsel: modeBit('SPSel', '000 101'),
      ssbs: modeBit('SSBS', '011 001'),
      dit: modeBit('DIT', '011 010'),
      daifset: interruptMasks('DAIFSet', '011 110'),
      daifclr: interruptMasks('DAIFClr', '011 111'),
    },
  ),
] as const;
