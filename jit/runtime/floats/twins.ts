// Some floating point raises no flag, and overrides bits of FPCR. So its natives have twins that do the same.
import { DN, FIZ, FZ, ROUNDING_MASK } from '../../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import { type Native, native } from '../links.js';
import { FLOAT_NATIVES } from './arithmetic.js';
import { CONVERSION_NATIVES } from './conversions.js';
import { DOT_NATIVES } from './dots.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;

const twinOf = ({ name, args, returns, bind }: Native, suffix: string, set: number, cleared: number): Native =>
  native(name + suffix, args, returns, (cpu) => {
    const { words } = cpu;
    const run = bind(cpu);
    return (a, b, c = 0, d = 0, e = 0, f = 0) => {
      const fpcr = words[FPCR];
      const fpsr = words[FPSR];
      words[FPCR] = (fpcr | set) & ~cleared;
      const result = run(a, b, c, d, e, f);
      words[FPCR] = fpcr;
      words[FPSR] = fpsr;
      return result;
    };
  });

export const twinForZa = (plain: Native): Native => twinOf(plain, 'ForZa', DN, 0);

const TARGETING_ZA: readonly Native[] = [
  ...Object.values(FLOAT_NATIVES).flatMap(({ add, subtract, multiplyAdd }) => [add, subtract, multiplyAdd]),
  ...Object.values(DOT_NATIVES),
];

const SILENCED_BY_AH: readonly Native[] = [
  ...['half', 'single', 'double'].flatMap((name) => [
    FLOAT_NATIVES[name].reciprocalStep,
    FLOAT_NATIVES[name].reciprocalRootStep,
  ]),
  ...Object.values(CONVERSION_NATIVES).filter(({ name }) => /^(frecp|frsqrte|toBfloat)/.test(name)),
  FLOAT_NATIVES.single.multiplyAdd,
];

/** These give the default NaN. */
export const FOR_ZA: ReadonlyMap<Native, Native> = new Map(TARGETING_ZA.map((each) => [each, twinForZa(each)]));

/** These flush, and round to nearest. */
export const SILENCED: ReadonlyMap<Native, Native> = new Map(
  SILENCED_BY_AH.map((each) => [each, twinOf(each, 'Silenced', FZ | FIZ, ROUNDING_MASK)]),
);
