import type { Archive } from '../../prebuilt.js';

/** A function of generated code. */
export type Run = (argument: number) => number;

/** The host would not take a module: it is invalid, or the host has no room or no permission for it. */
export class RefusedModuleError extends Error {}

/** In every module of ours the types come first, and then the import of the memory, whose flags are this far into it. */
const [TYPES_SIZE_AT, TYPES_AT, MEMORY_FLAGS_AT] = [9, 14, 23];
const IS_SHARED = 2;

function unlessRefused<Made>(make: () => Made): Made {
  try {
    return make();
  } catch (cause) {
    throw new RefusedModuleError((cause as Error).message, { cause });
  }
}

const isShared = ({ buffer }: WebAssembly.Memory): boolean => buffer[Symbol.toStringTag] !== 'ArrayBuffer';

/** A module takes either a shared memory or a plain one, so this changes the bytes to suit. */
export function compileModule(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): WebAssembly.Module {
  const typesSize = (bytes[TYPES_SIZE_AT] & 127) | ((bytes[TYPES_SIZE_AT + 1] & 127) << 7);
  if (isShared(memory)) bytes[TYPES_AT + typesSize + MEMORY_FLAGS_AT] |= IS_SHARED;
  return unlessRefused(() => new WebAssembly.Module(bytes));
}

/** Every machine instantiates the same prebuilt modules, and so shares what the host has compiled of them. */
const compiled = new WeakMap<Archive, Map<string, WebAssembly.Module>>();

export function prebuiltModule(archive: Archive, name: string, memory: WebAssembly.Memory): WebAssembly.Module {
  const modules = compiled.get(archive) ?? new Map<string, WebAssembly.Module>();
  const key = `${name} ${isShared(memory)}`;
  const module = modules.get(key) ?? compileModule(archive.bytes(name) as Uint8Array<ArrayBuffer>, memory);
  compiled.set(archive, modules.set(key, module));
  return module;
}

/** Gives the module's functions. */
export const instantiate = (module: WebAssembly.Module, env: WebAssembly.ModuleImports): WebAssembly.Table =>
  unlessRefused(() => new WebAssembly.Instance(module, { env }).exports.functions as WebAssembly.Table);
