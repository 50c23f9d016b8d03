// A form is an instruction with its registers and some immediates left open. All its words share one function.
import { SP, ZR } from '../../src/core/layout.js';
import type { Encoding } from '../../src/isa/format.js';
import { type Instruction, type OperandName, Operands, UNPREDICATED } from '../../src/isa/instruction.js';
import { variable } from '../ir/node.js';
import type { OpenOperands } from '../specializer/specializer.js';
import { TEMPLATES } from '../templates/index.js';
import type { UsualValues } from '../templates/template.js';

/** The operands that name registers, or parts of ZA. */
const REGISTERS: readonly OperandName[] = ['d', 'd2', 'n', 'm', 'a', 's', 'g', 'tile', 'slice'];

/** Immediates within this fit a word, and so do the addresses that they make. Only ADRP reaches further. */
const NEAR = 2 ** 28;
const FAR: [number, number] = [-(2 ** 33), 2 ** 33];

const RANGES: Partial<Record<OperandName, [number, number]>> = {
  ...Object.fromEntries(REGISTERS.map((name) => [name, [0, ZR]])),
  g: [0, 15],
  imm: [-NEAR, NEAR],
  imm2: [0, 63],
  constant: [0, 2 ** 64],
  shift: [0, 63],
  cond: [0, 15],
  index: [0, 63],
  tile: [0, 15],
  slice: [0, 15],
};

/** Which operands of an encoding a form leaves open, and which decide the form. */
interface Layout {
  /** The part of the key that the encoding fixes. */
  readonly prefix: string;
  readonly open: readonly OperandName[];
  /** Open operands count as closed when they have one of these values. */
  readonly usual: UsualValues;
  /** Two words of the encoding have the same form if each of these gives the same for both. */
  readonly traits: readonly ((instruction: Instruction) => number | bigint | undefined)[];
}

const DEFAULTS = new Operands();
const layouts = new Map<Encoding, Layout>();

export function layoutOf(encoding: Encoding): Layout {
  const known = layouts.get(encoding);
  if (known) return known;
  const { family, op, fields, operands, sp } = encoding;
  const usual: UsualValues = { ...TEMPLATES[family].usual, g: [UNPREDICATED] };
  const fromFields = fields.map(({ name }) => (name === 'size' ? 'esize' : name)).filter((name) => name in DEFAULTS);
  const names = [...new Set([...fromFields, ...Object.keys(operands)])].sort() as OperandName[];
  const varying = names.filter((name) => !(name in operands) || typeof operands[name] === 'function');
  const open = varying.filter((name) => REGISTERS.includes(name) || TEMPLATES[family].open.includes(name));
  const deciding = varying.filter((name) => !open.includes(name) || usual[name]);
  const fixed = names.filter((name) => !varying.includes(name)).map((name) => `${name}=${operands[name]}`);
  const traits = deciding.map((name) => {
    const isOpen = open.includes(name);
    return (each: Instruction) => (!isOpen || usual[name]?.includes(Number(each[name])) ? each[name] : undefined);
  });
  const prefix = `${family} ${op} ${fixed} ${open.map((name) => (sp.includes(name) ? `${name}|sp` : name))} ${deciding}`;
  layouts.set(encoding, { prefix, open, usual, traits });
  return layoutOf(encoding);
}

/** Equal for the instructions of one form. */
export function formKey(instruction: Instruction): string {
  const { prefix, traits } = layoutOf(instruction.encoding);
  return `${prefix} ${traits.map((trait) => trait(instruction))}`;
}

export function openOperands(instruction: Instruction): OpenOperands {
  const { open, usual } = layoutOf(instruction.encoding);
  const operands: OpenOperands = {};
  for (const name of open) {
    if (usual[name]?.includes(Number(instruction[name]))) continue;
    const [min, max] = instruction.op === 'adrp' && name === 'imm' ? FAR : (RANGES[name] as [number, number]);
    operands[name] = variable(name, min, instruction.encoding.sp.includes(name) ? SP : max);
  }
  return operands;
}
