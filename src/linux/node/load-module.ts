import { requireModule } from './require.js';

/** Loads a module of Node's only when it is needed, to start sooner. Before Node 20.16 that takes another module. */
export const loadModule = <Module>(name: string): Module =>
  (process.getBuiltinModule?.(name) ?? requireModule(name)) as Module;
