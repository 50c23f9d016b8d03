export type OutputHook = (text: string, stream: 'stdout' | 'stderr') => void;

/** The first library to be opened in a machine settles these for all that follow. */
export interface ProcessOptions {
  /** The whole environment. By default it is empty. */
  readonly env?: Readonly<Record<string, string>>;
  /** Takes what the library prints. By default that goes to the console. */
  readonly onOutput?: OutputHook;
}
