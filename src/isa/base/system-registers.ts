// The system registers and operations that a program has at EL0, and the privileged fields of PSTATE.
import { COUNTER_FREQUENCY } from '../../core/clock.js';
import type { Feature } from '../../core/features.js';

/** The 16 bits that select a system register or operation. They are the instruction's `imm`. */
export const systemKey = (op0: number, op1: number, crn: number, crm: number, op2: number): number =>
  (op0 << 14) | (op1 << 11) | (crn << 7) | (crm << 3) | op2;

export const SYSTEM = {
  MIDR_EL1: systemKey(3, 0, 0, 0, 0),
  CTR_EL0: systemKey(3, 3, 0, 0, 1),
  RNDR: systemKey(3, 3, 2, 4, 0),
  RNDRRS: systemKey(3, 3, 2, 4, 1),
  SPSel: systemKey(3, 0, 4, 2, 0),
  PAN: systemKey(3, 0, 4, 2, 3),
  UAO: systemKey(3, 0, 4, 2, 4),
  NZCV: systemKey(3, 3, 4, 2, 0),
  DAIF: systemKey(3, 3, 4, 2, 1),
  SVCR: systemKey(3, 3, 4, 2, 2),
  DIT: systemKey(3, 3, 4, 2, 5),
  SSBS: systemKey(3, 3, 4, 2, 6),
  FPCR: systemKey(3, 3, 4, 4, 0),
  FPSR: systemKey(3, 3, 4, 4, 1),
  FPMR: systemKey(3, 3, 4, 4, 2),
  TPIDR_EL0: systemKey(3, 3, 13, 0, 2),
  TPIDR2_EL0: systemKey(3, 3, 13, 0, 5),
  CNTVCT_EL0: systemKey(3, 3, 14, 0, 2),
  CNTVCTSS_EL0: systemKey(3, 3, 14, 0, 6),
  DC_ZVA: systemKey(1, 3, 7, 4, 1),
  DC_CVAP: systemKey(1, 3, 7, 12, 1),
  DC_CVADP: systemKey(1, 3, 7, 13, 1),
} as const;

/** The registers and operations that not every core has. */
export const SYSTEM_FEATURES: Readonly<Record<number, Feature | undefined>> = {
  [SYSTEM.RNDR]: 'rand',
  [SYSTEM.RNDRRS]: 'rand',
  [SYSTEM.SVCR]: 'sme',
  [SYSTEM.TPIDR2_EL0]: 'sme',
  [SYSTEM.FPMR]: 'fp8',
  [SYSTEM.DIT]: 'dit',
  [SYSTEM.SSBS]: 'ssbs',
  [SYSTEM.DC_CVAP]: 'ccpp',
  [SYSTEM.DC_CVADP]: 'ccdp',
};

/** Where the fields of PSTATE that MSR can set from an immediate stand in their registers. */
export const PSTATE_POSITIONS = { SPSel: 0n, DAIF: 6n, SSBS: 12n, PAN: 22n, UAO: 23n, DIT: 24n } as const;

/** Those of them that a program has, each with its mask at `MODE_BITS_OFFSET`. */
export const MODE_BITS: Readonly<Record<number, { readonly position: bigint; readonly mask: number }>> = {
  [SYSTEM.DIT]: { position: PSTATE_POSITIONS.DIT, mask: 1 },
  [SYSTEM.SSBS]: { position: PSTATE_POSITIONS.SSBS, mask: 2 },
};

/** IC IVAU, and DC CVAC to CIVAC. There are no caches, and every write to code takes effect by itself. */
export const CACHE_MAINTENANCE: readonly number[] = [5, 10, 11, 12, 13, 14].map((crm) => systemKey(1, 3, 7, crm, 1));

/** The bytes that DC ZVA clears on most cores, and on a given one. */
export const ZERO_BLOCK = 64;
export const zeroBlock = (features: ReadonlySet<Feature>): number => (features.has('zva256') ? 256 : ZERO_BLOCK);

/** Adds a value, shifted left, to a register if the CPU has all the features. */
type Contribution = readonly [value: number, shift: number, ...features: Feature[]];

const identification = (crm: number, op2: number): number => systemKey(3, 0, 0, crm, op2);

/** From ID_AA64PFR0_EL1 on, whatever is not listed reads as zero. */
export const IDENTIFICATION_SPACE = { first: identification(4, 0), last: identification(7, 7) } as const;

/** The registers that never change, with the fields that Linux shows to a program. */
// biome-ignore format: a register a paragraph
export const CONSTANT_REGISTERS: Readonly<Record<number, readonly Contribution[] | undefined>> = {
  [identification(0, 5)]: [[1, 31]], // MPIDR_EL1
  [identification(0, 6)]: [], // REVIDR_EL1, which Linux shows as zero
  [identification(4, 0)]: [[0x11, 0], [0x11, 16, 'fullfp16'], [1, 32, 'sve'], [1, 48, 'dit']], // ID_AA64PFR0_EL1
  [identification(4, 1)]: [[2, 4, 'ssbs'], [1, 24, 'sme'], [1, 24, 'sme2']], // ID_AA64PFR1_EL1
  [identification(4, 4)]: [ // ID_AA64ZFR0_EL1
    [1, 0, 'sve2'], [1, 0, 'sve2p1'], [2, 4, 'sve-aes'], [1, 16, 'sve-bitperm'], [1, 20, 'sve', 'bf16'],
    [1, 24, 'sve-b16b16'], [1, 32, 'sve-sha3'], [1, 40, 'sve-sm4'], [1, 44, 'sve', 'i8mm'], [1, 52, 'f32mm'],
    [1, 56, 'f64mm'], [1, 20, 'sve', 'ebf16'],
  ],
  [identification(4, 5)]: [ // ID_AA64SMFR0_EL1
    [1, 0, 'sme-mop4'], [1, 23, 'ssve-fexpa'], [1, 24, 'ssve-aes'], [0xfd, 32, 'sme'], [1, 33, 'sme2'],
    [1, 42, 'sme-f16f16'], [1, 43, 'sme-b16b16'], [5, 44, 'sme2'], [1, 48, 'sme-f64f64'], [0xf, 52, 'sme-i16i64'],
    [1, 56, 'sme2'], [1, 56, 'sme2p1'], [1, 60, 'sme-lutv2'], [1, 63, 'sme-fa64'],
    [1, 28, 'ssve-fp8dot2'], [1, 29, 'ssve-fp8dot4'], [1, 30, 'ssve-fp8fma'], [1, 40, 'sme-f8f32'], [1, 41, 'sme-f8f16'],
  ],
  [identification(4, 7)]: [ // ID_AA64FPFR0_EL1
    [3, 0, 'fp8'], [1, 26, 'f8f16mm'], [1, 27, 'f8f32mm'], [1, 28, 'fp8dot2'], [1, 29, 'fp8dot4'], [1, 30, 'fp8fma'],
    [1, 31, 'fp8'],
  ],
  [identification(5, 0)]: [[6, 0]], // ID_AA64DFR0_EL1
  [identification(6, 0)]: [ // ID_AA64ISAR0_EL1
    [2, 4, 'aes'], [0x11, 8, 'sha2'], [1, 12, 'sha3'], [1, 16, 'crc'], [2, 20, 'lse'], [1, 28, 'rdm'], [1, 32, 'sha3'],
    [0x11, 36, 'sm4'], [1, 44, 'dotprod'], [1, 48, 'fp16fml'], [1, 52, 'flagm'], [1, 52, 'altnzcv'],
    [1, 20, 'lse128'], [1, 60, 'rand'],
  ],
  [identification(6, 1)]: [ // ID_AA64ISAR1_EL1
    [1, 12, 'jsconv'], [1, 16, 'complxnum'], [1, 20, 'rcpc'], [1, 20, 'rcpc-immo'], [1, 32, 'fptoint'],
    [1, 44, 'bf16'], [1, 52, 'i8mm'], [1, 0, 'ccpp'], [1, 0, 'ccdp'], [1, 8, 'pauth'], [1, 28, 'pauth'],
    [1, 20, 'rcpc3'], [1, 36, 'sb'], [1, 44, 'ebf16'],
  ],
  [identification(6, 2)]: [ // ID_AA64ISAR2_EL1
    [2, 0, 'wfxt'], [1, 4, 'rpres'], [1, 16, 'mops'], [1, 20, 'hbc'], [1, 48, 'rprfm'], [1, 52, 'cssc'], [1, 52, 'cmpbr'],
  ],
  [identification(6, 3)]: [[1, 4, 'faminmax'], [1, 28, 'fprcvt']], // ID_AA64ISAR3_EL1
  [identification(7, 0)]: [[0xff, 24]], // ID_AA64MMFR0_EL1
  [identification(7, 1)]: [[1, 44, 'afp']], // ID_AA64MMFR1_EL1
  [identification(7, 2)]: [[1, 32, 'lse2']], // ID_AA64MMFR2_EL1
  [systemKey(3, 3, 0, 0, 7)]: [[Math.log2(ZERO_BLOCK / 4), 0], [2, 0, 'zva256']], // DCZID_EL0
  [systemKey(3, 3, 13, 0, 3)]: [], // TPIDRRO_EL0
  [systemKey(3, 3, 14, 0, 0)]: [[COUNTER_FREQUENCY, 0]], // CNTFRQ_EL0
};
