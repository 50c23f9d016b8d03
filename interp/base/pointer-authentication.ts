import { signed, unsigned } from '../../src/core/big-integers.js';
import {
  type POINTER_AUTHENTICATION_FORMATS,
  SIGNATURE_MULTIPLIER,
} from '../../src/isa/base/pointer-authentication.js';
import { writeX } from '../registers.js';
import type { Semantics } from '../semantics.js';

const ADDRESS_BITS = 48;

type OwnFamilies = Pick<Semantics<typeof POINTER_AUTHENTICATION_FORMATS>, 'stripPointer' | 'genericSignature'>;

export const POINTER_AUTHENTICATION_SEMANTICS: OwnFamilies = {
  // Stripping needs no key. Bit 55 tells the kernel's half of the address space from the program's, which has tags.
  stripPointer(cpu, { d }) {
    if (!cpu.features.has('pauth')) return;
    const pointer = cpu.x[d];
    const top = signed(pointer, 56) < 0n ? -1n << BigInt(ADDRESS_BITS) : (pointer >> 56n) << 56n;
    writeX(cpu, d, top | unsigned(pointer, ADDRESS_BITS));
  },

  genericSignature(cpu, { d, n, m }) {
    let code = 1n;
    for (const word of [cpu.x[n], cpu.x[n] >> 32n, cpu.x[m], cpu.x[m] >> 32n]) {
      code = unsigned((code ^ word) * BigInt(SIGNATURE_MULTIPLIER), 32);
      code ^= code >> 15n;
    }
    writeX(cpu, d, code << 32n);
  },
};
