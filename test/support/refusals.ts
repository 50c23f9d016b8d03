// svejit goes on in JavaScript if the host refuses a module, so a test would pass on a module that is invalid. This
// runs before each test file, and fails such a test even if it ignores warnings.
import { afterAll, afterEach } from 'vitest';

// A process may run many test files.
const isFirst = !globalThis.refusals;
globalThis.refusals ??= [];
const { refusals } = globalThis;

function watched<Maker extends new (...args: never[]) => object>(maker: Maker): Maker {
  return new Proxy(maker, {
    construct(target, args) {
      try {
        return Reflect.construct(target, args);
      } catch (error) {
        refusals.push(error);
        throw error;
      }
    },
  });
}

function check(): void {
  const [cause] = refusals.splice(0);
  if (cause) throw new Error('the host refused a WebAssembly module', { cause });
}

// A test of refusal puts its own constructor in front of these, and what that throws is not noticed.
if (isFirst) {
  WebAssembly.Module = watched(WebAssembly.Module);
  WebAssembly.Instance = watched(WebAssembly.Instance);
}
afterEach(check);
afterAll(check);
