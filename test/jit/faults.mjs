// Makes the host or svejit fail. The command can load these too, with --import. Each returns what undoes it.
import fs from 'node:fs';

export const INJECTED = 'an injected fault';
/** A request for this many random bytes fails. */
export const UNLUCKY_LENGTH = 77;

function fail() {
  throw new TypeError(INJECTED);
}

function intercept(owner, name, handler) {
  const original = owner[name];
  owner[name] = new Proxy(original, handler);
  return () => {
    owner[name] = original;
  };
}

/** Refuses the n-th `Module` or `Instance`, counting from 1, and tells `onRefusal` if it comes to that. */
export function refuse(kind, n, onRefusal = () => {}) {
  let count = 0;
  return intercept(WebAssembly, kind, {
    construct(target, args) {
      if (++count !== n) return new target(...args);
      onRefusal();
      throw new WebAssembly.CompileError(INJECTED);
    },
  });
}

/** Changes the making of the JavaScript region that is named after the guest's function `kernel`. */
const interceptKernel = (make) =>
  intercept(globalThis, 'Function', {
    construct: (target, args) => (args.at(-1).includes('function kernel') ? make() : new target(...args)),
  });

export const FAULTS = {
  translation: () => interceptKernel(fail),
  'generated JavaScript': () => interceptKernel(() => () => fail),
  // WebAssembly asks JavaScript for what it cannot work out itself, such as the result for a NaN.
  'generated WebAssembly': () =>
    intercept(WebAssembly, 'Instance', {
      construct: (target, [module, { env }]) =>
        new target(module, { env: env.locate && !env.zero ? { ...env, host: fail } : env }),
    }),
  'a system call'() {
    const failing = (position) => ({
      apply: (target, self, args) => (args[position].length === UNLUCKY_LENGTH ? fail() : target.apply(self, args)),
    });
    const undo = [intercept(crypto, 'getRandomValues', failing(0)), intercept(fs, 'readSync', failing(1))];
    return () => {
      for (const each of undo) each();
    };
  },
};
