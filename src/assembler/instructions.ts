import { readExpression, type Scope, type Value } from './expression.js';
import { encodeInstruction } from './match.js';
import { MODIFIERS, modifierIn } from './modifiers.js';
import type { Program } from './program.js';
import { type Literal, writeInteger } from './sections.js';
import { ifKnown } from './symbols.js';
import { asSymbol, Cursor, type Statement, statements, type Token, textOf, unexpected } from './tokens.js';

/** Literals with equal keys are equal. One that depends on where or when it stands gets no key. */
function literalKey({ bytes, expression, scope }: Literal, tokens: readonly Token[], program: Program): unknown {
  const value = ifKnown(() => expression(scope));
  if (value && !value.origin) return `${bytes} ${value.number}`;
  const isFixed = ({ kind, text }: Token): boolean =>
    kind === 'word' ? text !== '.' && !program.symbols.isConstant(text) : !/^\d+[bf]$/i.test(text);
  return tokens.every(isFixed) ? `${bytes} = ${textOf(tokens)}` : {};
}

/** Turns the `=value` of `ldr x0, =value` into a label in the next literal pool. */
function withLiteral(tokens: Statement, program: Program, scope: Scope): [Statement, Scope] {
  const [mnemonic, register, , equals] = tokens;
  if (equals?.text !== '=' || !/^ldr(sw)?$/i.test(mnemonic.text)) return [tokens, scope];
  const [bank] = program.registerNames.get(register.text.toLowerCase()) ?? register.text.toLowerCase();
  const cursor = new Cursor(tokens, 4);
  const bytes = /sw$/i.test(mnemonic.text) ? 4 : ({ w: 4, s: 4, q: 16 }[bank] ?? 8);
  const wanted: Literal = { bytes, place: cursor.token, expression: readExpression(cursor), scope };
  const key = literalKey(wanted, tokens.slice(4, cursor.at), program);
  const literal = program.subsection.literals.get(key) ?? wanted;
  program.subsection.literals.set(key, literal);
  const label: Token = { ...equals, kind: 'word' };
  return [
    [...tokens.slice(0, 3), label, ...tokens.slice(cursor.at)],
    { ...scope, lookUp: (name) => (name === label ? (literal.location as Value) : scope.lookUp(name)) },
  ];
}

/** Provides what a modifier such as `:got:` needs, and writes out the shift that one such as `:abs_g1:` implies. */
function withModifier(tokens: Statement, program: Program): Statement {
  const at = modifierIn(tokens);
  const modifier = at < 0 ? undefined : MODIFIERS.get(tokens[at].text.toLowerCase());
  if (!modifier) return tokens;
  const symbol = asSymbol(tokens[at + 2]);
  if (modifier.of === 'offset table' && symbol.kind === 'word') program.addToOffsetTable(symbol);
  if (!modifier.shift || tokens.slice(at).some(({ text }) => text === ',')) return tokens;
  const [shift] = statements(`, lsl ${modifier.shift}`, { place: tokens[at], caller: tokens[at].caller });
  return [...tokens.slice(0, -1), ...shift];
}

/** The names from `.req` that a statement uses, as they stand now. */
function registerNamesIn(tokens: Statement, { registerNames }: Program): ReadonlyMap<string, string> | undefined {
  if (registerNames.size === 0) return undefined;
  const names = tokens.map(({ text }) => text.toLowerCase().split('.', 1)[0]);
  return new Map(names.flatMap((name) => (registerNames.has(name) ? [[name, registerNames.get(name) as string]] : [])));
}

export function readInstruction(cursor: Cursor, program: Program): void {
  const first = cursor.token;
  if (first.kind !== 'word') throw unexpected(first, 'an instruction, a directive or a label');
  program.startInstruction(first);
  const written = withModifier(cursor.tokens, program);
  const target = /^bl?$/i.test(first.text) && written.length === 3 ? asSymbol(written[1]) : undefined;
  const outer = target?.kind === 'word' ? program.branchScope(target) : program.scope();
  const [tokens, scope] = withLiteral(written, program, outer);
  const registerNames = registerNamesIn(tokens, program);
  program.emit(4, (bytes, address) => {
    writeInteger(bytes, BigInt(encodeInstruction(tokens, { address, scope, registerNames })), first);
  });
  cursor.skipRest();
}
