/** A function of generated code. */
export type Run = (argument: number) => number;

/** The host would not take a module: it is invalid, or the host has no room or no permission for it. */
export class RefusedModuleError extends Error {}

/** Every module of ours has the flags of the memory that it imports at this byte. */
const MEMORY_FLAGS_AT = 53;
const IS_SHARED = 2;

function unlessRefused<Made>(make: () => Made): Made {
  try {
    return make();
  } catch (cause) {
    throw new RefusedModuleError((cause as Error).message, { cause });
  }
}

export const isShared = ({ buffer }: WebAssembly.Memory): boolean => buffer[Symbol.toStringTag] !== 'ArrayBuffer';

/** A module takes either a shared memory or a plain one, so this changes the bytes to suit. */
export function compileModule(bytes: Uint8Array<ArrayBuffer>, memory: WebAssembly.Memory): WebAssembly.Module {
  if (isShared(memory)) bytes[MEMORY_FLAGS_AT] |= IS_SHARED;
  return unlessRefused(() => new WebAssembly.Module(bytes));
}

/** Gives the module's functions. */
export const instantiate = (module: WebAssembly.Module, env: WebAssembly.ModuleImports): WebAssembly.Table =>
  unlessRefused(() => new WebAssembly.Instance(module, { env }).exports.functions as WebAssembly.Table);
