// Works through macros, conditions, repeats and includes, and hands on the plain statements that they give.
import { Conditions } from './conditions.js';
import { AssemblyError, describeLine, type Position, quote, visible } from './error.js';
import { readInteger } from './expression.js';
import type { FindFile, IncludedFile } from './includes.js';
import { readLabels } from './labels.js';
import { MAX_EXPANDED_CHARACTERS, MAX_EXPANDED_STATEMENTS, MAX_NESTING } from './limits.js';
import {
  type Bindings,
  bindArguments,
  type Parameter,
  readArguments,
  readParameters,
  splitAtReferences,
  squeezed,
  substitute,
} from './macros.js';
import type { Program } from './program.js';
import { sourceText } from './source.js';
import { Cursor, type Statement, statements, type Token, textOf } from './tokens.js';

/** A statement of a macro or a repeat, with its text cut at the references to parameters. */
interface Template {
  readonly tokens: Statement;
  readonly pieces: readonly string[];
}

interface Macro {
  readonly name: Token;
  readonly parameters: readonly Parameter[];
  readonly body: readonly Template[];
}

type Input = IterableIterator<Statement>;

/** A directive that decides what is read. It may take more statements from its input. */
type Control = (start: Token, cursor: Cursor, input: Input) => void;

const REPEATS = ['.rept', '.rep', '.irp', '.irpc', '.irep', '.irepc'];

/** The statements up to the one that closes a macro or a repeat. */
function readBody(start: Token, input: Input, openers: readonly string[], closer: string): Template[] {
  const body: Template[] = [];
  let depth = 1;
  for (let next = input.next(); !next.done; next = input.next()) {
    const cursor = new Cursor(next.value);
    readLabels(cursor);
    const name = cursor.token.text.toLowerCase();
    depth += Number(openers.includes(name)) - Number(name === closer);
    const tokens = depth > 0 ? next.value : next.value.toSpliced(cursor.at, next.value.length - cursor.at - 1);
    if (tokens.length > 1) body.push({ tokens, pieces: splitAtReferences(textOf(tokens)) });
    if (depth === 0) return body;
  }
  throw new AssemblyError(start, `this has no ${closer}`);
}

export class Expander {
  private readonly macros = new Map<string, Macro>();
  private calls = 0;
  private depth = 0;
  private hasEnded = false;
  private statementsLeft = MAX_EXPANDED_STATEMENTS;
  private charactersLeft = MAX_EXPANDED_CHARACTERS;

  private readonly controls = new Map<string, Control>([
    ['.macro', (start, cursor, input) => this.define(start, cursor, input)],
    ['.purgem', (_, cursor) => cursor.list(() => this.macros.delete(cursor.symbol().text.toLowerCase()))],
    ...REPEATS.map((name): [string, Control] => [name, (start, cursor, input) => this.repeat(start, cursor, input)]),
    ['.include', (start, cursor) => this.include(start, cursor)],
    ['.incbin', (_, cursor) => this.includeBytes(cursor)],
  ]);

  constructor(
    private readonly program: Program,
    private readonly readPlain: (cursor: Cursor, program: Program) => void,
    private readonly findFile?: FindFile,
  ) {}

  read(input: Input): void {
    const conditions = new Conditions(this.program);
    for (const tokens of input) {
      const cursor = new Cursor(tokens);
      const labels = readLabels(cursor);
      if (!conditions.isSkipping) for (const label of labels) this.program.defineLabel(label);
      const name = cursor.token.text.toLowerCase();
      if (cursor.isAtEnd || conditions.read(name, cursor) || conditions.isSkipping) continue;
      this.program.place = cursor.token;
      if (name === '.exitm' && this.depth > 0) return;
      if (name === '.end' && tokens.length === cursor.at + 2) this.hasEnded = true;
      else this.readStatement(name, cursor, input);
      if (this.hasEnded) return;
    }
    conditions.expectClosed();
  }

  private readStatement(name: string, cursor: Cursor, input: Input): void {
    const [control, macro] = [this.controls.get(name), this.macros.get(name)];
    const second = cursor.tokens[cursor.at + 1].text;
    if (control) control(cursor.next(), cursor, input);
    else if (macro && second !== '=' && second !== '.req') this.call(macro, cursor);
    else this.readPlain(cursor, this.program);
    cursor.expectEnd();
  }

  private define(start: Token, cursor: Cursor, input: Input): void {
    const name = cursor.take('word', "a macro's name");
    const earlier = this.macros.get(name.text.toLowerCase());
    if (earlier) {
      throw new AssemblyError(name, `${quote(name.text)} is already a macro, from ${describeLine(earlier.name)}`);
    }
    const parameters = readParameters(cursor);
    this.macros.set(name.text.toLowerCase(), { name, parameters, body: readBody(start, input, ['.macro'], '.endm') });
  }

  private call({ name, parameters, body }: Macro, cursor: Cursor): void {
    const place = cursor.next();
    this.spend(place, 0, parameters.length);
    const bindings = bindArguments(cursor, parameters, place);
    this.readNested(place, this.expand(body, [bindings], this.calls++, { macro: name.text, place }));
  }

  private repeat(start: Token, cursor: Cursor, input: Input): void {
    const kind = start.text.toLowerCase();
    const rounds = kind.startsWith('.ir') ? this.readValues(cursor, kind.endsWith('c')) : this.readCount(cursor);
    const body = readBody(start, input, REPEATS, '.endr');
    if (body.length === 0) return;
    if (typeof rounds !== 'number') this.readNested(start, this.expand(body, rounds, this.calls, start.caller));
    else {
      const characters = body.reduce((sum, { pieces }) => sum + pieces.join('').length, 0);
      this.spend(start, rounds * body.length, rounds * characters);
      this.readNested(start, repeated(body, rounds));
    }
  }

  private readCount(cursor: Cursor): number {
    const { token } = cursor;
    const count = readInteger(cursor, this.program.scope());
    if (count < 0) throw new AssemblyError(token, `expected a count of 0 or more, but found ${count}`);
    return Number(count);
  }

  /** The parameter of `.irp` or `.irpc` with each of its values. */
  private readValues(cursor: Cursor, areCharacters: boolean): Bindings[] {
    const { text: name } = cursor.take('word', "a parameter's name");
    cursor.skip(',');
    const characters = (text: string): string[] => [...(/^"(.*)"$/.exec(text)?.[1] ?? text.replaceAll(' ', ''))];
    const values = areCharacters ? characters(squeezed(cursor.rest())) : readArguments(cursor);
    return (values.length > 0 ? values : ['']).map((value) => new Map([[name, value]]));
  }

  private *expand(body: readonly Template[], rounds: Bindings[], number: number, caller: Position['caller']): Input {
    for (const bindings of rounds) {
      for (const { tokens, pieces } of body) {
        const filled = substitute(pieces, bindings, number);
        const characters = filled.reduce((sum, piece) => sum + piece.length, 0);
        this.spend(caller?.place ?? tokens[0], 1, characters);
        if (pieces.length === 1) yield tokens.map((token) => ({ ...token, caller }));
        else yield* statements(filled.join(''), { place: tokens[0], caller });
      }
    }
  }

  private include(start: Token, cursor: Cursor): void {
    const { name, contents } = this.open(cursor);
    this.spend(start, 1, contents.length);
    this.readNested(start, statements(sourceText(contents), { file: name, caller: { place: start } }));
  }

  /** `.incbin "file"`, with perhaps how many bytes to skip and how many to take. */
  private includeBytes(cursor: Cursor): void {
    const [{ token }, { contents }] = [cursor, this.open(cursor)];
    const all = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
    const skip = cursor.skip(',') ? this.readCount(cursor) : 0;
    const end = cursor.skip(',') ? skip + this.readCount(cursor) : all.length;
    if (Math.max(skip, end) > all.length) throw new AssemblyError(token, `this file has only ${all.length} bytes`);
    this.program.emit(end - skip, (bytes) => bytes.set(all.subarray(skip, end)));
  }

  private open(cursor: Cursor): IncludedFile {
    const { token } = cursor;
    const name = cursor.string("a file's name in double quotes");
    const file = this.findFile?.(name, token.file);
    if (!file) throw new AssemblyError(token, `there is no file '${visible(name)}' to include`);
    return file;
  }

  private readNested(start: Position, input: Input): void {
    if (++this.depth > MAX_NESTING) {
      throw new AssemblyError(start, `macros, repeats and includes are nested over ${MAX_NESTING} deep`);
    }
    this.read(input);
    this.depth--;
  }

  private spend(place: Position, statements: number, characters: number): void {
    this.statementsLeft -= statements;
    this.charactersLeft -= characters;
    if (this.statementsLeft >= 0 && this.charactersLeft >= 0) return;
    const limit =
      this.statementsLeft < 0 ? `${MAX_EXPANDED_STATEMENTS} statements` : `${MAX_EXPANDED_CHARACTERS >> 20} MiB`;
    throw new AssemblyError(place, `macros, repeats and includes expand to more than ${limit}`);
  }
}

function* repeated(body: readonly Template[], count: number): Input {
  for (let round = 0; round < count; round++) for (const { tokens } of body) yield tokens;
}
