import type { Cpu } from '../../core/cpu.js';
import type { Calls } from '../calls/calls.js';
import { capabilities } from '../capabilities.js';

/** Set in the first argument, it says that the second points to a size and all the words of capabilities. */
const HAS_SECOND_ARGUMENT = 1n << 62n;

/** Runs an indirect function's resolver as glibc does, and gives the address of the version that it picks. */
export function resolveIndirect(cpu: Cpu, calls: Calls, resolver: number): number {
  const { hwcap, hwcap2 } = capabilities(cpu);
  return calls.setUp('a resolver', resolver, hwcap | HAS_SECOND_ARGUMENT, BigUint64Array.of(24n, hwcap, hwcap2));
}
