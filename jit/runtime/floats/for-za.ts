// Floating point that targets ZA gives the default NaN, and raises no flag. So its natives have twins that do the same.
import { DN } from '../../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET } from '../../../src/core/layout.js';
import { type Native, native } from '../links.js';
import { FLOAT_NATIVES } from './arithmetic.js';
import { DOT_NATIVES } from './dots.js';

const FPCR = FPCR_OFFSET / 4;
const FPSR = FPSR_OFFSET / 4;

export const twinOf = ({ name, args, returns, bind }: Native): Native =>
  native(`${name}ForZa`, args, returns, (cpu) => {
    const { words } = cpu;
    const run = bind(cpu);
    return (a, b, c = 0, d = 0, e = 0, f = 0) => {
      const fpcr = words[FPCR];
      const fpsr = words[FPSR];
      words[FPCR] = fpcr | DN;
      const result = run(a, b, c, d, e, f);
      words[FPCR] = fpcr;
      words[FPSR] = fpsr;
      return result;
    };
  });

const NEEDED: readonly Native[] = [
  ...Object.values(FLOAT_NATIVES).flatMap(({ add, subtract, multiplyAdd }) => [add, subtract, multiplyAdd]),
  ...Object.values(DOT_NATIVES),
];

export const FOR_ZA: ReadonlyMap<Native, Native> = new Map(NEEDED.map((each) => [each, twinOf(each)]));
