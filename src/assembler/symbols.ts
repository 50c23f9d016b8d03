import { AssemblyError, describeLine, quote } from './error.js';
import type { Value } from './expression.js';
import { MAX_SYMBOL_CHAIN } from './limits.js';
import type { Token } from './tokens.js';

interface Definition {
  readonly name: Token;
  /** How many definitions of any name came before it. */
  readonly order: number;
  readonly isLabel: boolean;
  readonly evaluate: () => Value;
  value?: Value;
  isEvaluating?: boolean;
}

/** A value, unless it cannot be worked out yet. */
export function ifKnown<Result>(evaluate: () => Result): Result | undefined {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof AssemblyError) return undefined;
    throw error;
  }
}

/** Labels and constants. Numeric labels and constants may be defined again, so a use says when it was made. */
export class Symbols {
  private readonly definitions = new Map<string, Definition[]>();
  private depth = 0;
  /** How many definitions there have been. */
  now = 0;

  defineLabel(name: Token, value: Value): void {
    this.add({ name, order: this.now, isLabel: true, evaluate: () => value });
  }

  defineConstant(name: Token, evaluate: () => Value): void {
    const definition = { name, order: this.now, isLabel: false, evaluate };
    this.add(definition);
    // Working it out now, where that can be done, keeps long chains of definitions shallow.
    ifKnown(() => this.valueOf(definition));
  }

  /** Gives the latest definition of a label another place. */
  moveLabel(name: Token, value: Value): void {
    (this.definitions.get(name.text)?.at(-1) as Definition).value = value;
  }

  isConstant(name: string): boolean {
    return this.definitions.get(name)?.[0].isLabel === false;
  }

  has(name: string): boolean {
    return this.definitions.has(name);
  }

  /** The value that a name had at some time, or else the first that it is given later. */
  find({ kind, text }: Token, time: number): Value | undefined {
    const direction = kind === 'number' ? text.slice(-1).toLowerCase() : '';
    const all = this.definitions.get(direction ? text.slice(0, -1) : text) ?? [];
    let [earlier, limit] = [0, all.length];
    while (earlier < limit) {
      const middle = (earlier + limit) >>> 1;
      if (all[middle].order < time) earlier = middle + 1;
      else limit = middle;
    }
    const definition = all[direction === 'f' || (!direction && earlier === 0) ? earlier : earlier - 1];
    return definition && this.valueOf(definition);
  }

  /** The last value of each symbol that is not a numeric label. One that nothing uses need not have any. */
  *entries(): Generator<[string, Value]> {
    for (const [name, all] of this.definitions) {
      const last = all[all.length - 1];
      const value = last.name.kind === 'word' && ifKnown(() => this.valueOf(last));
      if (value) yield [name, value];
    }
  }

  private add(definition: Definition): void {
    const { name, isLabel } = definition;
    if (name.text === '.') throw new AssemblyError(name, "'.' cannot be a label");
    const all = this.definitions.get(name.text) ?? [];
    if (name.kind === 'word' && all.length > 0 && (isLabel || all[0].isLabel)) {
      throw new AssemblyError(name, `${quote(name.text)} is already defined, on ${describeLine(all[0].name)}`);
    }
    all.push(definition);
    this.definitions.set(name.text, all);
    this.now++;
  }

  private valueOf(definition: Definition): Value {
    if (definition.value) return definition.value;
    const { name, isEvaluating } = definition;
    if (isEvaluating) throw new AssemblyError(name, `${quote(name.text)} is defined by itself`);
    if (this.depth >= MAX_SYMBOL_CHAIN)
      throw new AssemblyError(name, `over ${MAX_SYMBOL_CHAIN} symbols are each defined by a later one`);
    definition.isEvaluating = true;
    this.depth++;
    try {
      definition.value = definition.evaluate();
      return definition.value;
    } finally {
      definition.isEvaluating = false;
      this.depth--;
    }
  }
}
