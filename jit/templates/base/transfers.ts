import { ADDRESSING, BANK } from '../../../src/isa/base/modes.js';
import type { TRANSFER_FORMATS } from '../../../src/isa/base/transfers.js';
import { js, type Library, library, opening, type Templates, template } from '../template.js';
import { operands } from './operands.js';

export const transfers: Library = library(
  js`
  const address = () => {
    if (mode === ADDRESSING.POST_INDEX) return smallX(n);
    if (mode === ADDRESSING.INDEXED) return unsigned(smallX(n) + (extend % 4 === 3 ? smallX(m, 30 - shift) << shift : extendedRegister()), 64);
    return unsigned((mode === ADDRESSING.LITERAL ? pc : smallX(n)) + imm, 64);
  };
  const totalBytes = () => (count * msize) / 8;
  const loadValues = (block) => times(count, (i) => load(block, (i * msize) / 8, msize / 8));

  const loadRegisters = (at) =>
    loadValues(readable(at, totalBytes())).forEach((value, i) => {
      if (variant === BANK.VECTOR) setZ([d, d2][i], msize, [value]);
      else setX([d, d2][i], extended(value, msize, signed), esize);
    });
  const storeRegisters = (block) =>
    times(count, (i) => {
      const value = variant === BANK.VECTOR ? z([d, d2][i], 0, msize) : x([d, d2][i]);
      store(block, (i * msize) / 8, msize / 8, value);
    });
  const transfer = (at) => (op === 'load' ? loadRegisters(at) : storeRegisters(writable(at, totalBytes())));
`,
  operands,
  { ADDRESSING, BANK },
);

export const TRANSFER_TEMPLATES: Omit<Templates<typeof TRANSFER_FORMATS>, 'orderedTransfer'> = {
  transfer: opening(
    ['imm'],
    template(
      js`
    transfer(address());
    if (writeback) setX(n, x(n) + imm);
  `,
      transfers,
    ),
  ),
  scalarPrefetch: opening(['imm'], template('')),
};
