import { AssemblyError } from './error.js';
import { readInteger } from './expression.js';
import { squeezed } from './macros.js';
import type { Program } from './program.js';
import { type Cursor, type Token, unexpected } from './tokens.js';

type Test = (cursor: Cursor, program: Program) => boolean;

const number =
  (holds: (value: bigint) => boolean): Test =>
  (cursor, program) =>
    holds(BigInt.asIntN(64, readInteger(cursor, program.scope())));

const not =
  (test: Test): Test =>
  (cursor, program) =>
    !test(cursor, program);

const isNonzero = number((value) => value !== 0n);
const isDefined: Test = (cursor, program) => program.symbols.has(cursor.symbol().text);
const isBlank: Test = (cursor) => cursor.rest().length === 0;

const isSameText: Test = (cursor) => {
  const tokens = cursor.rest();
  const comma = tokens.findIndex(({ text }) => text === ',');
  if (comma < 0) throw unexpected(cursor.token, "','");
  return squeezed(tokens.slice(0, comma)) === squeezed(tokens.slice(comma + 1));
};

const isSameString: Test = (cursor) => {
  const first = cursor.string('a string in double quotes');
  cursor.expect(',');
  return first === cursor.string('a string in double quotes');
};

const TESTS: ReadonlyMap<string, Test> = new Map([
  ['.if', isNonzero],
  ['.ifne', isNonzero],
  ['.ifeq', not(isNonzero)],
  ['.ifgt', number((value) => value > 0)],
  ['.ifge', number((value) => value >= 0)],
  ['.iflt', number((value) => value < 0)],
  ['.ifle', number((value) => value <= 0)],
  ['.ifdef', isDefined],
  ['.ifndef', not(isDefined)],
  ['.ifnotdef', not(isDefined)],
  ['.ifb', isBlank],
  ['.ifnb', not(isBlank)],
  ['.ifc', isSameText],
  ['.ifnc', not(isSameText)],
  ['.ifeqs', isSameString],
  ['.ifnes', not(isSameString)],
]);

interface Condition {
  readonly start: Token;
  /** Whether the current branch is the one to read, or that is still to come, or no more will be. */
  state: 'reading' | 'seeking' | 'done';
  hasElse: boolean;
}

/** The `.if`s that are open in one file, or in one use of a macro. */
export class Conditions {
  private readonly open: Condition[] = [];

  constructor(private readonly program: Program) {}

  get isSkipping(): boolean {
    return this.open.length > 0 && this.open[this.open.length - 1].state !== 'reading';
  }

  /** Reads a statement if it is one of the `.if` family, whose name is given in lower case. */
  read(name: string, cursor: Cursor): boolean {
    const test = TESTS.get(name);
    if (!test && name !== '.else' && name !== '.elseif' && name !== '.endif') return false;
    const token = cursor.next();
    const innermost = this.open.at(-1);
    if (test) {
      this.open.push({ start: token, state: this.isSkipping ? 'done' : this.decide(test, cursor), hasElse: false });
    } else if (!innermost) throw new AssemblyError(token, 'there is no .if before this');
    else if (name === '.endif') this.open.pop();
    else if (innermost.hasElse) throw new AssemblyError(token, 'this .if has had its .else');
    else {
      innermost.hasElse = name === '.else';
      const isSought = innermost.state === 'seeking';
      innermost.state = isSought ? this.decide(innermost.hasElse ? () => true : isNonzero, cursor) : 'done';
    }
    return true;
  }

  expectClosed(): void {
    const innermost = this.open.at(-1);
    if (innermost) throw new AssemblyError(innermost.start, 'this has no .endif');
  }

  private decide(test: Test, cursor: Cursor): Condition['state'] {
    const holds = test(cursor, this.program);
    cursor.expectEnd();
    return holds ? 'reading' : 'seeking';
  }
}
