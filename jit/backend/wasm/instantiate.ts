/** The host would not take a module: it is invalid, or the host has no room or no permission for it. */
export class RefusedModuleError extends Error {}

function unlessRefused<Made>(make: () => Made): Made {
  try {
    return make();
  } catch (cause) {
    throw new RefusedModuleError((cause as Error).message, { cause });
  }
}

export const compileModule = (bytes: Uint8Array<ArrayBuffer>): WebAssembly.Module =>
  unlessRefused(() => new WebAssembly.Module(bytes));

export const instantiate = (module: WebAssembly.Module, env: WebAssembly.ModuleImports): WebAssembly.Exports =>
  unlessRefused(() => new WebAssembly.Instance(module, { env }).exports);
