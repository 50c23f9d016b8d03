/** The contents of files, by the names that a source includes them by. */
export type Includes = Readonly<Record<string, string | Uint8Array>> | ReadonlyMap<string, string | Uint8Array>;

export interface IncludedFile {
  /** What messages call it. */
  readonly name: string;
  readonly contents: string | Uint8Array;
}

/** Finds the file that `.include` or `.incbin` names. `from` is the file that does so. */
export type FindFile = (name: string, from: string | undefined) => IncludedFile | undefined;

/** Finds files among those that the library's user has given, and nowhere else. */
export function findAmong(includes: Includes = {}): FindFile {
  const wrongType = (): TypeError => new TypeError('includes must map names to strings or Uint8Arrays');
  if (typeof includes !== 'object' || includes === null || Array.isArray(includes)) throw wrongType();
  const files = new Map<string, unknown>(includes instanceof Map ? includes : Object.entries(includes));
  return (name) => {
    const contents = files.get(name);
    if (typeof contents === 'string' || contents instanceof Uint8Array) return { name, contents };
    if (files.has(name)) throw wrongType();
    return undefined;
  };
}
