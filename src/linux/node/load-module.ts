import { createRequire } from 'node:module';

/** Loads a module of Node's only when it is needed, to start sooner. */
export function loadModule<Module>(name: string): Module {
  return createRequire(process.execPath)(name);
}
