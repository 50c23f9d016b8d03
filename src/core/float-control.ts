import type { Feature } from './features.js';

/** FPCR's bits. */
export const FIZ = 1 << 0;
export const AH = 1 << 1;
export const NEP = 1 << 2;
export const EBF = 1 << 13;
export const FZ16 = 1 << 19;
export const ROUNDING_SHIFT = 22;
export const ROUNDING_MASK = 3 << ROUNDING_SHIFT;
export const FZ = 1 << 24;
export const DN = 1 << 25;
export const AHP = 1 << 26;
/** The bits that every core has, and those that come with the feature `afp`. EBF comes with `ebf16`. */
export const FPCR_WRITABLE = FZ16 | ROUNDING_MASK | FZ | DN | AHP;
export const FPCR_ALTERNATE = FIZ | AH | NEP;

/** Ways to round. The first four are numbered as in FPCR. */
export const TIES_TO_EVEN = 0;
export const UPWARD = 1;
export const DOWNWARD = 2;
export const TOWARD_ZERO = 3;
export const TIES_AWAY = 4;
export const TO_ODD = 5;

/** FPSR's sticky flags. */
export const IOC = 1 << 0;
export const DZC = 1 << 1;
export const OFC = 1 << 2;
export const UFC = 1 << 3;
export const IXC = 1 << 4;
export const IDC = 1 << 7;
export const QC = 1 << 27;
export const FPSR_WRITABLE = IOC | DZC | OFC | UFC | IXC | IDC | QC;

/** What a floating-point operation reads its modes from and raises its flags in. */
export interface FloatEnvironment {
  readonly fpcr: number;
  fpsr: number;
  readonly features?: ReadonlySet<Feature>;
}
