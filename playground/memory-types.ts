// Guesses what is in memory, from how the source declares it and how the program has used it.
import { bytesOf, type LaneType } from './lanes.js';
import type { Access } from './observations.js';
import { mentionsIn, split } from './operands.js';
import type { Session } from './session.js';

const DIRECTIVES: readonly (readonly [RegExp, LaneType | undefined])[] = [
  [/^byte$/, 'i8'],
  [/^(hword|short|2byte)$/, 'i16'],
  [/^(word|long|int|4byte)$/, 'i32'],
  [/^(xword|dword|quad|8byte)$/, 'i64'],
  [/^(float16)$/, 'f16'],
  [/^bfloat16$/, 'bf16'],
  [/^(float|single)$/, 'f32'],
  [/^double$/, 'f64'],
  [/^(asci[iz]|string)$/, 'x8'],
  [/^(zero|space|skip|fill|incbin)$/, undefined],
];

/** The type of the first data after each label. */
export function declaredTypes(source: string): Map<string, LaneType | undefined> {
  const types = new Map<string, LaneType | undefined>();
  const labels: string[] = [];
  const text = source.replace(/"(\\.|[^"\\\n])*"|\/\/.*|\/\*[\s\S]*?\*\//g, '');
  for (const [, word, colon] of text.matchAll(/([\w.$]+)(:?)/g)) {
    const directive = word[0] === '.' && DIRECTIVES.find(([pattern]) => pattern.test(word.slice(1).toLowerCase()));
    if (colon) labels.push(word);
    else if (directive) for (const label of labels.splice(0)) types.set(label, directive[1]);
  }
  return types;
}

/** The type of an access is that of its register, unless the instruction widens or narrows. */
function accessedType({ instruction, size }: Access, registers: ReadonlyMap<string, LaneType>): LaneType {
  const [mnemonic, operands] = split(instruction);
  const name = mentionsIn(operands.replace(/\[[a-z].*/, ''))[0]?.name ?? 'xzr';
  const own = name[0] === 'z' ? registers.get(name) : name[0] === 'p' ? 'x8' : undefined;
  const letter = /^(?:ld|st)\w*\d\w*?([bhwd])$/.exec(mnemonic)?.[1];
  const bytes = letter ? 2 ** 'bhwd'.indexOf(letter) : Math.min(size, own ? bytesOf(own) : operands[0] === 'w' ? 4 : 8);
  return own && bytesOf(own) === bytes ? own : (`i${8 * bytes}` as LaneType);
}

/**
 * Gives the type of the element that starts at an address from `start` to `end`. A store there says most, then the
 * directive of the label before it, and then any access after that label. Bytes of no known type are hexadecimal.
 */
export function memoryTypes(
  { program, seen }: Session,
  registers: ReadonlyMap<string, LaneType>,
  start: number,
  end: number,
): (address: number) => LaneType {
  const [loads, stores] = [seen.accesses.read, seen.accesses.write].map((accesses) => [...accesses.values()]);
  const typed = (access: Access | undefined): [number, LaneType] | undefined =>
    access && [access.address, accessedType(access, registers)];
  const [nearLoads, nearStores] = [loads, stores].map((all) =>
    all.filter(({ address, size }) => address < end && address + size > start),
  );
  const areas = program.data
    .filter((area) => area.start < end && area.end > start)
    .map((area) => {
      const isInside = ({ address }: Access): boolean => address >= area.start && address < area.end;
      const used = typed(stores.findLast(isInside) ?? loads.findLast(isInside));
      return { ...area, guess: area.type ? ([area.start, area.type] as const) : used };
    });
  return (at) => {
    const holds = ({ address, size }: Access): boolean => at >= address && at < address + size;
    const area = areas.find(({ start, end }) => at >= start && at < end);
    const [first, type] = typed(nearStores.findLast(holds)) ??
      area?.guess ??
      typed(nearLoads.findLast(holds)) ?? [at, 'x8'];
    return (at - first) % bytesOf(type) === 0 && at + bytesOf(type) <= (area?.end ?? end) ? type : 'x8';
  };
}
