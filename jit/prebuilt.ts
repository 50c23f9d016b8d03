/** Text that the build makes ahead of time. Each piece is in a function, so that only those that are used are loaded. */
export interface Prebuilt {
  /** Staged templates and libraries as JSON, by the digest of their source. */
  readonly templates: Readonly<Record<string, (() => string) | undefined>>;
  /** The sources of common closures, by family and op. */
  readonly closures: Readonly<Record<string, (() => string) | undefined>>;
}

/** The build replaces this module with a full one. From the sources alone, everything is made on demand. */
export const PREBUILT: Prebuilt = { templates: {}, closures: {} };
