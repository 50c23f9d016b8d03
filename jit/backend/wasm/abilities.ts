import { prebuilt } from '../../prebuilt.js';
import { compileModule, instantiate } from './instantiate.js';
import { type Ability, trialOf } from './trials.js';

const known = new Map<Ability, boolean>();

/** Whether this host's WebAssembly can do something. It finds out by trying. */
export function hostHas(ability: Ability, memory: WebAssembly.Memory): boolean {
  if (!known.has(ability)) {
    const bytes = prebuilt()?.bytes(ability) ?? trialOf(ability);
    // Plain vector instructions mean the same on every host that takes them.
    const passes = (): boolean =>
      ability === 'vectors' || instantiate(compileModule(bytes, memory), { memory }).get(0)(0) === 1;
    known.set(ability, WebAssembly.validate(bytes) && passes());
  }
  return known.get(ability) as boolean;
}
