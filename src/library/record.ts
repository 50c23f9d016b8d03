/** What puts an object's own contents back as they are now, and those contents. */
function copyOf(object: object): [putBack: () => void, contents: unknown[]] {
  if (object instanceof Map || object instanceof Set) {
    const entries = [...object.entries()];
    const putBack = (): void => {
      object.clear();
      for (const [key, value] of entries) object instanceof Map ? object.set(key, value) : object.add(value);
    };
    return [putBack, entries.flat()];
  }
  const fields = Object.getOwnPropertyDescriptors(object);
  const putBack = (): void => {
    for (const name of Object.keys(object)) if (!Object.hasOwn(fields, name)) Reflect.deleteProperty(object, name);
    Object.defineProperties(object, fields);
  };
  return [putBack, Object.values(fields).map(({ value }) => value)];
}

/**
 * Notes the contents of an object and of all that it leads to, and gives what puts them back, in the same objects.
 * It does not look into functions, typed arrays, or what `isOutside` picks.
 */
export function record(root: object, isOutside: (object: object) => boolean): () => void {
  const found = new Set([root]);
  const steps: (() => void)[] = [];
  for (const object of found) {
    const [putBack, contents] = copyOf(object);
    steps.push(putBack);
    for (const value of contents)
      if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) && !isOutside(value))
        found.add(value);
  }
  return () => {
    for (const step of steps) step();
  };
}
