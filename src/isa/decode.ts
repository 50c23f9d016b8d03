import { SP, ZR } from '../core/layout.js';
import { type BitPattern, readField, topByteOf } from './bit-pattern.js';
import type { Derived, Encoding, Fields, Format } from './format.js';
import { Instruction, type OperandName, Operands } from './instruction.js';
import { FORMATS } from './table.js';

const DEFAULTS = new Operands();

const derive = <Value>(source: Derived<Value>, fields: Fields): Value =>
  typeof source === 'function' ? (source as (fields: Fields) => Value)(fields) : source;

/** How to work out each operand that an encoding sets. */
export type OperandRules = ReadonlyMap<OperandName, (fields: Fields) => number | bigint>;

const rulesByEncoding = new Map<Encoding, OperandRules>();

export function operandRules(encoding: Encoding): OperandRules {
  const known = rulesByEncoding.get(encoding);
  if (known) return known;
  const rules = new Map<OperandName, (fields: Fields) => number | bigint>();
  for (const { name } of encoding.fields) {
    if (name in DEFAULTS) rules.set(name as OperandName, (fields) => fields[name]);
    if (name === 'size') rules.set('esize', (fields) => 8 << fields.size);
  }
  for (const [name, source] of Object.entries(encoding.operands)) {
    rules.set(name as OperandName, (fields) => derive<number | bigint>(source, fields));
  }
  for (const name of encoding.sp) {
    const register = rules.get(name);
    if (register) rules.set(name, (fields) => (register(fields) === ZR ? SP : register(fields)));
  }
  rulesByEncoding.set(encoding, rules);
  return rules;
}

/** Reads a word as one encoding, unless it is another's or reserved. */
export function decodeAs(encoding: Encoding, word: number): Instruction | undefined {
  if ((word & encoding.mask) !== encoding.value) return undefined;
  const fields: Record<string, number> = {};
  for (let index = 0; index < encoding.fields.length; index++)
    fields[encoding.fields[index].name] = readField(encoding.fields[index], word);
  if (!encoding.when(fields)) return undefined;
  const instruction = new Instruction(word >>> 0, encoding, encoding.family, encoding.op);
  const operands = instruction as Record<OperandName, number | bigint>;
  operandRules(encoding).forEach((rule, name) => {
    operands[name] = rule(fields);
  });
  instruction.feature = derive(encoding.feature, fields);
  return instruction;
}

const formatsByTopByte: (readonly Format[] | undefined)[] = new Array(256);

/** For each format, `topByteOf` its pattern. */
let topBytes: number[] | undefined;

function formatsWith(top: number): Format[] {
  topBytes ??= FORMATS.map(({ bits }) => topByteOf(bits));
  const formats: Format[] = [];
  for (let index = 0; index < topBytes.length; index++)
    if ((top & (topBytes[index] >> 8)) === (topBytes[index] & 255)) formats.push(FORMATS[index]);
  return formats;
}

const matches = ({ mask, value }: BitPattern, word: number): boolean => (word & mask) === value;

function search(word: number): Instruction | undefined {
  formatsByTopByte[word >>> 24] ??= formatsWith(word >>> 24);
  const formats = formatsByTopByte[word >>> 24] as readonly Format[];
  for (let index = 0; index < formats.length; index++) {
    const format = formats[index];
    if (!matches(format.pattern, word)) continue;
    const rows = format.lazyRows;
    for (let at = 0; at < rows.length; at++) {
      const instruction = matches(rows[at].pattern, word) && decodeAs(format.encodingOf(rows[at]), word);
      if (instruction) return instruction;
    }
  }
  return undefined;
}

/** Programs repeat many of their words. */
const recent: (Instruction | undefined)[] = new Array(4096);

/** The instruction in a word, whatever feature it needs. Where rows overlap, the first in the table wins. */
export function decode(word: number): Instruction | undefined {
  const slot = Math.imul(word, 0x9e3779b1) >>> 20;
  if (recent[slot]?.word !== word >>> 0) recent[slot] = search(word);
  return recent[slot];
}
