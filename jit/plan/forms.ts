// A form is an instruction with its registers and some immediates left open. All words of a form share one closure.
import type { Encoding } from '../../src/isa/format.js';
import { type Instruction, type OperandName, UNPREDICATED } from '../../src/isa/instruction.js';
import { variable } from '../ir/node.js';
import type { OpenOperands } from '../specializer/specializer.js';
import { TEMPLATES } from '../templates/index.js';

const REGISTERS: readonly OperandName[] = ['d', 'd2', 'n', 'm', 'a', 's', 'g'];

/** Immediates within this make addresses that fit a word. */
const NEAR = 2 ** 28;

const RANGES: Partial<Record<OperandName, [number, number]>> = {
  ...Object.fromEntries(REGISTERS.map((name) => [name, [0, 32]])),
  g: [0, 15],
  imm: [-NEAR, NEAR],
  imm2: [0, 63],
  constant: [0, 2 ** 64],
  shift: [0, 63],
  cond: [0, 15],
  index: [0, 63],
};

interface Layout {
  /** The part of the key that the encoding fixes. */
  readonly prefix: string;
  /** The operands that its fields decide. */
  readonly open: readonly OperandName[];
  readonly closed: readonly OperandName[];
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
  const { fields, operands } = encoding;
  const fromFields = fields.map(({ name }) => (name === 'size' ? 'esize' : name)).filter((name) => name in instruction);
  const names = [...new Set([...fromFields, ...Object.keys(operands)])].sort() as OperandName[];
  const varying = names.filter((name) => !(name in operands) || typeof operands[name] === 'function');
  const open = varying.filter((name) => REGISTERS.includes(name) || TEMPLATES[family].open.includes(name));
  const closed = varying.filter((name) => !open.includes(name));
  const fixed = names.filter((name) => !varying.includes(name)).map((name) => `${name}=${instruction[name]}`);
  const layout = {
    prefix: `${family} ${op} ${fixed} ${open} ${closed}`,
    open,
    closed,
    keys: { branches: new Map(), key: undefined },
  };
  layouts.set(encoding, layout);
  return layout;
}

const isFar = ({ imm }: Instruction): boolean => Math.abs(imm) > NEAR;

const KINDS = ['', ' governed', ' far', ' governed far'];

/** Equal for the instructions of one form. */
export function formKey(instruction: Instruction): string {
  const { prefix, closed, keys } = layoutOf(instruction);
  const kind = (instruction.g === UNPREDICATED ? 0 : 1) | (isFar(instruction) ? 2 : 0);
  let tree = branchOf(keys, kind);
  for (let index = 0; index < closed.length; index++) tree = branchOf(tree, instruction[closed[index]]);
  tree.key ??= `${prefix} ${closed.map((name) => instruction[name]).join(' ')}${KINDS[kind]}`;
  return tree.key;
}

export function openOperands(instruction: Instruction): OpenOperands {
  const open: OpenOperands = {};
  for (const name of layoutOf(instruction).open) {
    const [min, max] =
      name === 'imm' && isFar(instruction) ? [-(2 ** 33), 2 ** 33] : (RANGES[name] as [number, number]);
    if (name !== 'g' || instruction.g !== UNPREDICATED) open[name] = variable(name, min, max);
  }
  return open;
}
