// Generated code reaches the CPU's state through typed arrays over one buffer. This names the places that it indexes.
import * as scratch from '../jit/runtime/scratch.js';
import { ARENA } from '../src/core/arena.js';
import * as layout from '../src/core/layout.js';
import { range } from './lanes.js';

/** A part of the buffer that is shown as an array. */
interface Area {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

const REGISTERS: readonly Area[] = [
  ...range(32).map((n) => ({ name: `z${n}`, start: scratch.zOffset(n), end: scratch.zOffset(n + 1) })),
  ...range(layout.FFR + 1).map((n) => ({
    name: n === layout.FFR ? 'ffr' : `p${n}`,
    start: scratch.pOffset(n),
    end: scratch.pOffset(n + 1),
  })),
];

const AREAS: readonly Area[] = [
  ...REGISTERS,
  ...REGISTERS.map(({ name, start, end }) => ({
    name: `${name}Saved`,
    start: start + scratch.SHADOW,
    end: end + scratch.SHADOW,
  })),
  { name: 'testedMask', start: scratch.TESTED_MASK, end: scratch.TESTED_RESULT },
  { name: 'testedResult', start: scratch.TESTED_RESULT, end: scratch.FLAG_OPERANDS },
  { name: 'flagOperands', start: scratch.FLAG_OPERANDS, end: scratch.FLAG_KIND },
  { name: 'slots', start: scratch.CONVERSION_SLOTS, end: scratch.QUESTION_ARGUMENTS },
  { name: 'readTlb', start: ARENA.readTlb, end: ARENA.writeTlb },
  { name: 'writeTlb', start: ARENA.writeTlb, end: ARENA.decoded },
];

const general = (name: string, n: number): [string, number][] => [
  [name, layout.X_OFFSET + 8 * n],
  [`${name}hi`, layout.X_OFFSET + 8 * n + 4],
];

/** The names of single words, by their offsets. */
const WORDS: ReadonlyMap<number, string> = new Map(
  [
    ...range(31).flatMap((n) => general(`x${n}`, n)),
    ...general('sp', layout.SP),
    ...general('tpidr', layout.THREAD_POINTER),
    ...Object.entries({
      nzcv: layout.NZCV_OFFSET,
      fpcr: layout.FPCR_OFFSET,
      fpsr: layout.FPSR_OFFSET,
      flagKind: scratch.FLAG_KIND,
      wideRegisters: scratch.WIDE_REGISTERS,
      jumpTarget: scratch.JUMP_TARGET,
      budgetLeft: scratch.BUDGET_LEFT,
      budgetFloor: scratch.BUDGET_FLOOR,
      bytesDone: scratch.BYTES_DONE,
      highWord: scratch.HIGH_WORD,
      segments: scratch.SEGMENTS,
    }),
  ].map(([name, offset]) => [offset, name]),
);

/** A use of a typed array. Its index may hold other uses. */
const USE = /\b([iuf](?:8|16|32|64))\[((?:[^[\]]|\[(?:[^[\]]|\[[^[\]]*\])*\])*)\]/g;

/** Says what stands for a use, given the type of its array, its offset in bytes, and what is added to its index. */
type Namer = (type: string, offset: number, variable: string | undefined) => string | undefined;

const sizeOf = (type: string): number => Number(type.slice(1)) / 8;

function replaceUses(code: string, name: Namer): string {
  return code.replace(USE, (_, type: string, written: string) => {
    const index = replaceUses(written, name);
    const [, variable, constant] = /^(?:(.*) \+ )?(0x[\da-f]+|\d+)$/.exec(index) ?? [];
    return (constant && name(type, Number(constant) * sizeOf(type), variable)) || `${type}[${index}]`;
  });
}

/** An index such as `i - 1` has its constant just before the register. */
function areaAt(offset: number, isVariable: boolean): Area | undefined {
  const place = offset + (isVariable && scratch.isVectorOffset(offset + 16) ? 16 : 0);
  return AREAS.find(({ start, end }) => place >= start && place < end);
}

/** Such as `z1[0]` for `i32[320]`. An array that is read as several types has a suffix for all but the first. */
export function withRegisterNames(source: string): string {
  const types = new Map<string, string>();
  const code = replaceUses(source, (type, offset, variable) => {
    if (!variable && type === 'i32' && WORDS.has(offset)) return `cpu.${WORDS.get(offset)}`;
    const area = areaAt(offset, variable !== undefined);
    if (!area) return undefined;
    if (!types.has(area.name)) types.set(area.name, type);
    const element = (offset - area.start) / sizeOf(type);
    const added = element === 0 ? '' : ` ${element < 0 ? '-' : '+'} ${Math.abs(element)}`;
    return `${area.name}${types.get(area.name) === type ? '' : `_${type}`}[${variable ? variable + added : element}]`;
  });
  const legend = REGISTERS.flatMap(({ name }) => (types.has(name) ? `${types.get(name)} in ${name}` : []));
  return legend.length > 0 ? `// The elements are ${legend.join(', ')}.\n${code}` : code;
}
