// Prints a module's function in WebAssembly's folded text format.
import type { Code, Module, Symbolic } from './code.js';
import { opcodeOf } from './opcodes.js';

const WIDTH = 110;
const BODIES = new Set(['block', 'loop', 'if', 'then', 'else']);

const symbolText = ({ symbol, offset }: Symbolic): string => `$${symbol}${offset ? `+${offset}` : ''}`;

function headOf({ name, immediate, result }: Code): string {
  if (BODIES.has(name)) return `${name}${immediate ? ` $${immediate}` : ''}${result ? ` (result ${result})` : ''}`;
  if (typeof immediate === 'string') return `${name} $${immediate}`;
  if (Array.isArray(immediate)) return `${name}${name === 'v128.const' ? ' i8x16' : ''} ${immediate.join(' ')}`;
  const kind = opcodeOf(name).immediate;
  const value = typeof immediate === 'object' ? symbolText(immediate as Symbolic) : immediate;
  if (kind === 'offset' || kind === 'offsetAndLane')
    return `${name}${value ? ` offset=${value}` : ''}${kind === 'offset' ? '' : ' 0'}`;
  return value === undefined ? name : `${name} ${value}`;
}

/** Nothing, if it needs more room than there is. */
function onOneLine(code: Code, room: number): string | undefined {
  if (code.name === ';;' || code.name === 'loop') return undefined;
  let text = `(${headOf(code)}`;
  for (const arg of code.args) {
    const part = text.length < room && onOneLine(arg, room - text.length - 2);
    if (!part) return undefined;
    text += ` ${part}`;
  }
  return text.length < room ? `${text})` : undefined;
}

function print(code: Code, indent: string, lines: string[]): void {
  const line = code.name === ';;' ? `;; ${code.immediate}` : onOneLine(code, WIDTH);
  lines.push(indent + (line ?? `(${headOf(code)}`));
  if (line) return;
  for (const arg of code.args) print(arg, `${indent}  `, lines);
  if (code.args.at(-1)?.name === ';;') lines.push(`${indent})`);
  else lines[lines.length - 1] += ')';
}

export function printModule({ name, locals, body }: Module): string {
  const [[parameter], ...others] = locals;
  const lines = [`(func $${name} (param $${parameter} i32) (result i32)`];
  for (let first = 0; first < others.length; first += 6) {
    const declarations = others.slice(first, first + 6).map(([local, type]) => `(local $${local} ${type})`);
    lines.push(`  ${declarations.join(' ')}`);
  }
  for (const code of body) print(code, '  ', lines);
  return `${lines.join('\n')})`;
}
