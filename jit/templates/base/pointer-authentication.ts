import {
  type POINTER_AUTHENTICATION_FORMATS,
  SIGNATURE_MULTIPLIER,
} from '../../../src/isa/base/pointer-authentication.js';
import { js, type Templates, template } from '../template.js';

export const POINTER_AUTHENTICATION_TEMPLATES: Omit<
  Templates<typeof POINTER_AUTHENTICATION_FORMATS>,
  'branchToRegister' | 'hint' | 'transfer'
> = {
  stripPointer: template(js`
    if (features.has('pauth')) setX(d, bit(x(d), 55) ? x(d) | (0xffff << 48) : x(d) & ~(0xff << 48));
  `),

  genericSignature: template(
    js`
    const mix = (code, word) => {
      const product = unsigned((code ^ word) * SIGNATURE_MULTIPLIER, 32);
      return product ^ (product >> 15);
    };
    setX(d, [...split(x(n), 32, 2), ...split(x(m), 32, 2)].reduce(mix, 1) << 32);
  `,
    { SIGNATURE_MULTIPLIER },
  ),
};
