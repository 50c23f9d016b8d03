/**
 * The native half of one of Node's modules, or nothing if Node will not give it. The way to it is deprecated, but some
 * modules take a tenth of a short run to load.
 */
export function nodeBinding<Module>(name: string): Partial<Module> | undefined {
  const own = process as typeof process & { binding(name: string): Partial<Module> };
  const { noDeprecation } = own;
  try {
    if (!noDeprecation) own.noDeprecation = true;
    return own.binding(name);
  } catch {
    return undefined;
  } finally {
    if (!noDeprecation) own.noDeprecation = false;
  }
}
