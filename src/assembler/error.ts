/** A place in the source. Lines and columns count from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
  /** The name of an included file, or of the source itself if it has one. */
  readonly file?: string;
  /** What made this text be read: the call of a macro, or else an `.include`. */
  readonly caller?: { readonly macro?: string; readonly place: Position };
}

/** Assembly text that cannot be assembled. Its message is `line L, column C: reason`. */
export class AssemblyError extends Error {
  override readonly name = 'AssemblyError';
  readonly line: number;
  readonly column: number;
  /** The included file that the line is in, if it is in one. */
  readonly file: string | undefined;
  /** Inside a macro, it ends by saying where that was called. */
  readonly reason: string;

  /** @internal */
  constructor(place: Position, cause: string) {
    const { line, column, file } = place;
    const reason = cause + describeCalls(place);
    super(`${file === undefined ? '' : `${visible(file)}, `}line ${line}, column ${column}: ${reason}`);
    this.line = line;
    this.column = column;
    this.file = file;
    this.reason = reason;
  }
}

/** A source that is right, but only as one part of a program. */
export class NeedsLinkerError extends AssemblyError {}

export const describeLine = ({ file, line }: Position): string =>
  file === undefined ? `line ${line}` : `${visible(file)}:${line}`;

/** Names the innermost macro and the outermost. */
function describeCalls({ caller }: Position): string {
  const calls: string[] = [];
  for (let call = caller; call; call = call.place.caller) {
    if (call.macro) calls.push(`${quote(call.macro)}, called at ${describeLine(call.place)}`);
  }
  if (calls.length === 0) return '';
  return ` (in the macro ${calls[0]}${calls.length > 1 ? `, within ${calls.at(-1)}` : ''})`;
}

/** The line of the source itself that a place was reached from. */
export const outermostLine = (place: Position): number =>
  place.caller ? outermostLine(place.caller.place) : place.line;

const LONGEST_QUOTE = 60;

/** Text with nothing that a terminal would act on or hide. */
export const visible = (text: string): string =>
  text.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

/** Source text for a message, cut short. */
export const quote = (text: string): string =>
  `'${visible(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text)}'`;
