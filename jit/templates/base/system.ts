import { FPMR, TPIDR2 } from '../../../src/core/layout.js';
import type { SYSTEM_FORMATS } from '../../../src/isa/base/system.js';
import { CACHE_MAINTENANCE, CONSTANT_REGISTERS, SYSTEM, ZERO_BLOCK } from '../../../src/isa/base/system-registers.js';
import { COUNTER, IDENTITY, WRITE_FPSR } from '../../runtime/services.js';
import { switching } from '../sme/state.js';
import { js, opening, type Templates, template } from '../template.js';

export const SYSTEM_TEMPLATES: Templates<typeof SYSTEM_FORMATS> = {
  exception: opening(['imm'], template(js`interpret();`)),

  hint: template(''),

  clearExclusive: template(js`setX(EXCLUSIVE_MONITOR, 0);`),

  flagManipulation: template(js`
    const [MI, EQ, HS, VS] = [4, 0, 2, 6];
    const old = [MI, EQ, HS, VS].map((condition) => holds(condition));
    const [N, Z, C, V] = old;
    const OPERATIONS = {
      cfinv: () => [N, Z, !C, V],
      axflag: () => [false, Z || V, C && !V, false],
      xaflag: () => [!C && !Z, Z && C, C || Z, !C && Z],
      rmif: () => old.map((flag, i) => (bit(imm, 3 - i) ? bit(x(n), (shift + 3 - i) % 64) : flag)),
      setf: () => [bit(x(n), esize - 1), unsigned(x(n), esize) === 0, C, bit(x(n) ^ (x(n) >> 1), esize - 1)],
    };
    setFlags(...OPERATIONS[op]());
  `),

  systemOperation: template(
    js`
    if (imm === SYSTEM.DC_ZVA) {
      const bytes = features.has('zva256') ? 256 : ZERO_BLOCK;
      const block = writable(x(n) & -bytes, bytes);
      for (let at = 0; at < bytes; at += 16) store(block, at, 16, 0);
    } else if (!CACHE_MAINTENANCE.includes(imm)) interpret();
  `,
    { SYSTEM, ZERO_BLOCK, CACHE_MAINTENANCE },
  ),

  readSystemRegister: template(
    js`
    const contribution = ([value, position, ...needed]) =>
      needed.every((feature) => features.has(feature)) ? value << position : 0;
    if (imm === SYSTEM.TPIDR_EL0) setX(d, x(THREAD_POINTER));
    else if (imm === SYSTEM.TPIDR2_EL0) setX(d, x(TPIDR2));
    else if (imm === SYSTEM.FPMR) setX(d, x(FPMR));
    else if (imm === SYSTEM.SVCR) setX(d, svcr());
    else if (imm === SYSTEM.NZCV) setX(d, flags() << 28);
    else if (imm === SYSTEM.FPCR) setX(d, fpcr);
    else if (imm === SYSTEM.FPSR) setX(d, fpsr());
    else if (imm === SYSTEM.MIDR_EL1 || imm === SYSTEM.CTR_EL0) setX(d, invoke(IDENTITY, imm === SYSTEM.CTR_EL0 ? 1 : 0));
    // The interpreter would read a later time.
    else if (imm === SYSTEM.CNTVCT_EL0 && !isChecked) setX(d, invoke(COUNTER));
    else if (CONSTANT_KEYS.includes(imm)) setX(d, sum([0, ...CONSTANT_REGISTERS[imm].map(contribution)]));
    else interpret();
  `,
    {
      SYSTEM,
      FPMR,
      TPIDR2,
      COUNTER,
      IDENTITY,
      CONSTANT_REGISTERS,
      CONSTANT_KEYS: Object.keys(CONSTANT_REGISTERS).map(Number),
    },
  ),

  // All code assumes what FPCR holds, so only the interpreter writes it. Regions assume flags of FPSR too.
  writeSystemRegister: template(
    js`
    if (imm === SYSTEM.TPIDR_EL0) setX(THREAD_POINTER, x(n));
    else if (imm === SYSTEM.TPIDR2_EL0) setX(TPIDR2, x(n));
    else if (imm === SYSTEM.FPMR) setX(FPMR, x(n));
    else if (imm === SYSTEM.SVCR) switchTo(x(n, 2));
    else if (imm === SYSTEM.NZCV) setNzcv(x(n, 32) >> 28);
    else if (imm === SYSTEM.FPSR && isClosure) invoke(WRITE_FPSR, x(n, 32) & FPSR_WRITABLE);
    else interpret();
  `,
    switching,
    { SYSTEM, FPMR, TPIDR2, WRITE_FPSR },
  ),
};
