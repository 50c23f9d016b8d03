import type { ATOMIC_FORMATS } from '../../../src/isa/base/atomics.js';
import { js, library, type Template, type Templates, template } from '../template.js';
import { transfers } from './transfers.js';

const atomics = library(
  js`
  const atomicAddress = () => {
    guard((address() & (totalBytes() - 1)) === 0);
    return address();
  };
  const exclusiveMark = () => (totalBytes() << 56) | unsigned(x(n), 56);
`,
  transfers,
);

export const atomic = (source: string): Template => template(source, atomics, transfers);

export const ATOMIC_TEMPLATES: Templates<typeof ATOMIC_FORMATS> = {
  orderedTransfer: atomic(js`transfer(atomicAddress()); if (writeback) setX(n, x(n) + imm);`),

  loadExclusive: atomic(js`
    loadRegisters(atomicAddress());
    setX(EXCLUSIVE_MONITOR, exclusiveMark());
  `),

  storeExclusive: atomic(js`
    const block = writable(atomicAddress(), totalBytes());
    const isMarked = x(EXCLUSIVE_MONITOR) === exclusiveMark();
    if (isMarked) storeRegisters(block);
    setX(s, isMarked ? 0 : 1);
    setX(EXCLUSIVE_MONITOR, 0);
  `),

  compareAndSwap: atomic(js`
    const old = loadValues(readable(atomicAddress(), totalBytes()));
    const block = writable(address(), totalBytes());
    if (old.every((value, i) => value === unsigned(x(s + i), msize))) storeRegisters(block);
    old.forEach((value, i) => setX(s + i, value));
  `),

  atomicUpdate: atomic(js`
    const UPDATES = {
      add: (old, operand) => old + operand,
      clr: (old, operand) => old & ~operand,
      eor: (old, operand) => old ^ operand,
      set: (old, operand) => old | operand,
      smax: (old, operand) => max(signed(old, msize), signed(operand, msize)),
      smin: (old, operand) => min(signed(old, msize), signed(operand, msize)),
      umax: max,
      umin: min,
      swp: (old, operand) => operand,
    };
    const old = loadValues(readable(atomicAddress(), totalBytes()));
    const block = writable(address(), totalBytes());
    old.forEach((value, i) => {
      store(block, (i * msize) / 8, msize / 8, UPDATES[op](value, unsigned(x([s, d2][i]), msize)));
      setX([d, d2][i], value);
    });
  `),
};
