// A module costs more than the form in it, so the build puts the forms that most programs need in one.
import { findPrebuilt } from '../../prebuilt.js';
import type { Run } from './features.js';
import { Form } from './form.js';
import type { Host } from './host.js';
import { compileModule, instantiate } from './instantiate.js';
import { encodeModules, exportName } from './module/binary.js';
import type { Stencil } from './stencil.js';

/** There is one for each kind of memory. */
export const starterKey = ({ target }: Host): string => (target.isShared ? 'shared starter' : 'starter');

interface Starter {
  /** In base 64. */
  readonly module: string;
  /** It is linked already, and so serves only a host that gives its symbols these values. */
  readonly symbols: readonly (readonly [string, number])[];
}

/** Notes in each stencil where its function is. None may have repeated code, which suits only one vector length. */
export function makeStarter(host: Host, stencils: readonly Stencil[]): Starter {
  const symbols = new Map<string, number>();
  const resolve = (symbol: string): number => symbols.set(symbol, host.resolve(symbol)).get(symbol) as number;
  const functions = stencils.map((stencil, index) => {
    stencil.starterIndex = index;
    return new Form(stencil, resolve, host.cpu.vl).asFunction();
  });
  return { module: Buffer.from(encodeModules(functions, host.target)).toString('base64'), symbols: [...symbols] };
}

/** Every machine instantiates the same module, and so shares what the host has compiled of it. */
const opened = new Map<string, { readonly symbols: Starter['symbols']; readonly module: WebAssembly.Module }>();

/** Gives the function of a stencil, if it is among them. */
export function openStarter(host: Host): (stencil: Stencil) => Run | undefined {
  const key = starterKey(host);
  const starter = opened.has(key) ? undefined : findPrebuilt<Starter>(key);
  if (starter)
    opened.set(key, { symbols: starter.symbols, module: compileModule(Buffer.from(starter.module, 'base64')) });
  const loaded = opened.get(key);
  const module = loaded?.symbols.every(([symbol, value]) => host.resolve(symbol) === value) ? loaded.module : undefined;
  let exports: WebAssembly.Exports | undefined;
  return ({ starterIndex }) => {
    if (!module || starterIndex === undefined) return undefined;
    exports ??= instantiate(module, host.env);
    return exports[exportName(starterIndex)] as Run;
  };
}
