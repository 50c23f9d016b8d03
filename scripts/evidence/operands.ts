// Gives the registers that an instruction's text names the values that suit them.
import type { Random } from './random.js';
import type { State } from './state.js';
import { edgyCounter, edgyInteger, type Flavour, flavouredBytes } from './values.js';

/** What an instruction takes elements with some letter for. */
export function flavourOf(text: string, letter: string, isOrdinary: boolean): Flavour {
  const bits = 8 << 'bhsd'.indexOf(letter);
  if (!/^b?f/.test(text)) return { kind: 'integer', bits, isOrdinary: false };
  return { kind: text.startsWith('bf') ? 'bfloat' : 'float', bits, isOrdinary };
}

/** Each vector gets elements of its own size, as does ZA, and each predicate that is a counter gets a count. */
export function suitOperands(random: Random, state: State, text: string, isOrdinary: boolean): void {
  const fill = (bytes: Uint8Array, letter: string): void =>
    bytes.set(flavouredBytes(random, flavourOf(text, letter, isOrdinary), bytes.length));
  for (const [, first, letter, last = first] of text.matchAll(/\b[zv](\d+)\.\d*([bhsd])(?: - z(\d+))?/g))
    for (let n = Number(first); n <= Number(last); n++) if (!random.oneIn(8)) fill(state.z(n), letter);
  const [, letter] = text.match(/\bza\d*[hv]?\.([bhsd])/) ?? [];
  if (letter) for (const vector of state.array.slice(1)) fill(vector, letter);
  for (const [, n] of text.matchAll(/\bpn(\d+)/g)) state.p(Number(n)).set(edgyCounter(random, state.vl));
}

/** Brings what a branch compares close together, though perhaps only in the low bits. */
export function suitComparison(random: Random, state: State, text: string): void {
  const [, left, right, constant = 0] = text.match(/^cb\w+ [wx](\d+), (?:[wx](\d+)|#(\d+),)?/) ?? [];
  if (!left || random.oneIn(4)) return;
  const value = right ? edgyInteger(random, random.pick([8, 16, 32, 64])) : BigInt(constant);
  const high = random.oneIn(2) ? random.bits(32) << random.pick([8n, 16n, 32n]) : 0n;
  if (right) state.x[Number(right)] = value;
  state.x[Number(left)] = value + BigInt(random.between(-1, 1)) + high;
}
