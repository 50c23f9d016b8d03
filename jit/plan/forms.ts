// A form is an instruction with its registers and some immediates left open. All words of a form share one closure.
import { SP, ZR } from '../../src/core/layout.js';
import type { Encoding } from '../../src/isa/format.js';
import { type Instruction, type OperandName, UNPREDICATED } from '../../src/isa/instruction.js';
import { variable } from '../ir/node.js';
import type { OpenOperands } from '../specializer/specializer.js';
import { TEMPLATES } from '../templates/index.js';

const REGISTERS: readonly OperandName[] = ['d', 'd2', 'n', 'm', 'a', 's', 'g'];

/** Immediates within this fit a word, and so do the addresses that they make. */
const NEAR = 2 ** 28;

const RANGES: Partial<Record<OperandName, [number, number]>> = {
  ...Object.fromEntries(REGISTERS.map((name) => [name, [0, ZR]])),
  g: [0, 15],
  imm: [-NEAR, NEAR],
  imm2: [0, 63],
  constant: [0, NEAR],
  shift: [0, 63],
  cond: [0, 15],
  index: [0, 63],
};

const FAR_RANGES: typeof RANGES = { ...RANGES, imm: [-(2 ** 33), 2 ** 33], constant: [0, 2 ** 64] };

interface Layout {
  /** The part of the key that the encoding fixes. */
  readonly prefix: string;
  /** The operands that its fields decide. */
  readonly open: readonly OperandName[];
  readonly closed: readonly OperandName[];
  /** Open operands that count as closed when they have this value. */
  readonly usual: readonly (readonly [OperandName, number])[];
  /** The keys that have been made, by the value of each closed operand in turn, so that finding one builds no text. */
  readonly keys: KeyTree;
}

interface KeyTree {
  readonly branches: Map<number | bigint, KeyTree>;
  key?: string;
}

function branchOf({ branches }: KeyTree, value: number | bigint): KeyTree {
  let branch = branches.get(value);
  if (!branch) {
    branch = { branches: new Map(), key: undefined };
    branches.set(value, branch);
  }
  return branch;
}

const layouts = new Map<Encoding, Layout>();

function layoutOf(instruction: Instruction): Layout {
  const { encoding, family, op } = instruction;
  const known = layouts.get(encoding);
  if (known) return known;
  const { fields, operands, sp } = encoding;
  const { usual } = TEMPLATES[family];
  const fromFields = fields.map(({ name }) => (name === 'size' ? 'esize' : name)).filter((name) => name in instruction);
  const names = [...new Set([...fromFields, ...Object.keys(operands)])].sort() as OperandName[];
  const varying = names.filter((name) => !(name in operands) || typeof operands[name] === 'function');
  const open = varying.filter((name) => REGISTERS.includes(name) || TEMPLATES[family].open.includes(name));
  const closed = varying.filter((name) => !open.includes(name));
  const fixed = names.filter((name) => !varying.includes(name)).map((name) => `${name}=${instruction[name]}`);
  const layout = {
    prefix: `${family} ${op} ${fixed} ${open.map((name) => (sp.includes(name) ? `${name}|sp` : name))} ${closed}`,
    open,
    closed,
    usual: open.flatMap((name) => (usual[name] ?? []).map((value) => [name, value] as const)),
    keys: { branches: new Map(), key: undefined },
  };
  layouts.set(encoding, layout);
  return layout;
}

const isFar = ({ imm, constant }: Instruction, open: readonly OperandName[]): boolean =>
  (Math.abs(imm) > NEAR && open.includes('imm')) || (constant > NEAR && open.includes('constant'));

/** Equal for the instructions of one form. */
export function formKey(instruction: Instruction): string {
  const { prefix, open, closed, usual, keys } = layoutOf(instruction);
  let kind = (instruction.g === UNPREDICATED ? 0 : 1) | (isFar(instruction, open) ? 2 : 0);
  for (let index = 0; index < usual.length; index++)
    if (instruction[usual[index][0]] === usual[index][1]) kind |= 4 << index;
  let tree = branchOf(keys, kind);
  for (let index = 0; index < closed.length; index++) tree = branchOf(tree, instruction[closed[index]]);
  tree.key ??= `${prefix} ${closed.map((name) => instruction[name]).join(' ')} ${kind}`;
  return tree.key;
}

export function openOperands(instruction: Instruction): OpenOperands {
  const { open, usual } = layoutOf(instruction);
  const ranges = isFar(instruction, open) ? FAR_RANGES : RANGES;
  const operands: OpenOperands = {};
  for (const name of open) {
    const [min, max] = ranges[name] as [number, number];
    operands[name] = variable(name, min, instruction.encoding.sp.includes(name) ? SP : max);
  }
  for (const [name, value] of [...usual, ['g', UNPREDICATED] as const])
    if (instruction[name] === value) delete operands[name];
  return operands;
}
