// Which symbols `--function` means.
import type { GuestSymbol, SymbolTable } from '../elf/symbols.js';
import type { Symbols } from '../machine/load/symbols.js';

/** Gives each name as its language writes it, or unchanged. */
export type Demangler = (names: readonly string[]) => readonly string[];

/** What compilers add to the name of a copy or a part of a function, as in `poly.constprop.0`. */
const CLONE = /(\.(constprop|isra|part|cold|lto_priv|localalias|llvm|specialized|__uniq|_omp_fn|omp_outlined|\d+))+$/;

export const withoutClone = (name: string): string => name.replace(CLONE, '');

export const isMangled = (name: string): boolean => /^_[ZR]/.test(name);

/** Drops the brackets of a kind with all that is in them. */
function without(text: string, brackets: RegExp): string {
  for (let old = ''; old !== text; ) [old, text] = [text, text.replace(brackets, '')];
  return text;
}

const squeezed = (text: string): string =>
  text
    .replace(/\s+/g, ' ')
    .replace(/ ?([^\w ]) ?/g, '$1')
    .trim();

/** Spells out an operator, so that its brackets are not taken for those of a list. */
const shielded = (text: string): string =>
  text.replace(
    /operator ?(\(\)|<=>|<<=?|>>=?|->|[<>]=?)/g,
    (_, sign: string) => `operator_${Array.from(sign, (mark) => mark.charCodeAt(0)).join('_')}`,
  );

/** Whether people might write a C++ function so: with or without its scopes, template arguments, parameters and type. */
export function isWrittenAs(demangled: string, written: string): boolean {
  const wanted = squeezed(shielded(written));
  const whole = shielded(demangled.replace(/ \[clone .*| \(\..*|\[abi:\w+\]|\(anonymous namespace\)::/g, ''));
  const unqualified = whole.replace(/\)[\w &]*$/, ')');
  return [whole, unqualified, without(unqualified, /\([^()]*\)/g)]
    .flatMap((form) => [form, without(form, /<[^<>]*>/g)].map(squeezed))
    .some((form) => form.endsWith(wanted) && /(^|[ :*&>])$/.test(form.slice(0, -wanted.length)));
}

/** The functions of a name, with their clones. A C++ name counts only if no symbol is spelt just so. */
export class Chosen {
  private readonly known = new WeakMap<SymbolTable, ReadonlySet<number>>();

  constructor(
    private readonly name: string,
    private readonly symbols: Symbols,
    private readonly demangle?: Demangler,
  ) {}

  get exists(): boolean {
    return this.symbols.tables.some((table) => this.entriesIn(table).size > 0);
  }

  startsAt(pc: number): boolean {
    const table = this.symbols.tableAt(pc);
    return table !== undefined && this.entriesIn(table).has(pc);
  }

  private entriesIn(table: SymbolTable): ReadonlySet<number> {
    const entries = this.known.get(table) ?? new Set(this.search(table.all).map(({ address }) => address));
    this.known.set(table, entries);
    return entries;
  }

  private search(all: readonly GuestSymbol[]): GuestSymbol[] {
    const { name, demangle } = this;
    const plain = all.filter((symbol) => symbol.name === name || withoutClone(symbol.name) === name);
    if (plain.length > 0 || !demangle || this.symbols.named(name).length > 0) return plain;
    // A mangled name holds the function's own name, unless that is an operator's.
    const [word = ''] = name.includes('operator')
      ? []
      : (without(name, /<[^<>]*>|\([^()]*\)|const\s*$/g).match(/\w+(?=\W*$)/) ?? []);
    const candidates = all.filter(
      (symbol) => symbol.kind !== 'data' && isMangled(symbol.name) && symbol.name.includes(word),
    );
    const texts = candidates.length > 0 ? demangle(candidates.map((symbol) => symbol.name)) : [];
    return candidates.filter((_, index) => isWrittenAs(texts[index], name));
  }
}
