import { type ATOMIC_FORMATS, ATOMIC_GRANULE } from '../../../src/isa/base/atomics.js';
import { js, library, type Template, type Templates, template } from '../template.js';
import { transfers } from './transfers.js';

const atomics = library(
  js`
  const atomicAddress = () => {
    guard((address() & (ATOMIC_GRANULE - 1)) <= ATOMIC_GRANULE - totalBytes());
    return address();
  };
  const exclusiveMark = () => (totalBytes() << 56) | unsigned(x(n), 56);
`,
  transfers,
  { ATOMIC_GRANULE },
);

const atomic = (source: string): Template => template(source, atomics, transfers);

export const ATOMIC_TEMPLATES: Templates<typeof ATOMIC_FORMATS> = {
  orderedTransfer: atomic(js`transfer(atomicAddress());`),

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
    const [old] = loadValues(readable(atomicAddress(), totalBytes()));
    store(writable(address(), totalBytes()), 0, totalBytes(), UPDATES[op](old, unsigned(x(s), msize)));
    setX(d, old);
  `),
};
