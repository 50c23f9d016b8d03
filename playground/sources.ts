// Finds the lanes that a result came from by experiment: change one, run the instruction again, and see if the result
// changes. So it holds for every instruction, with no second account of how each routes its lanes.
import type { Machine, MemoryAccess } from '../src/index.js';
import { arrayNamedBy } from './array-use.js';
import {
  arrayRow,
  bytesOf,
  flipBit,
  hex,
  isBitSet,
  isPredicate,
  type Lane,
  type LaneType,
  laneName,
  laneText,
  overlap,
  parseLane,
  range,
  rowNumber,
  SEGMENT_BYTES,
} from './lanes.js';
import { elementType, type Mention, mentionsIn, split, vectorWriteOf } from './operands.js';
import { randomNumbers } from './random.js';
import { registerBytes } from './state.js';

/** A lane, with the value that it had when the instruction read it. In `memory`, its offset is an address. */
export interface Source extends Lane {
  readonly name: string;
  readonly value: string;
}

interface Input {
  readonly register: string;
  readonly type: LaneType;
  /** Whether its values are only data. An address or a table's index decides which other lanes are read. */
  readonly isData: boolean;
  /** The offsets of the only lanes that are worth a try, if not all are. */
  readonly candidates?: readonly number[];
}

/** These treat all bits alike, whatever size of lane their text names. */
const BITWISE = /^(mov|movaz?|movt|movprfx|and|orr|eor3?|bic|bcax|n?bsl.*|extq?)$/;

/** Enough to tip any comparison, maximum or saturation. */
function probesOf(type: LaneType): Uint8Array[] {
  const largest = 2n ** BigInt(8 * bytesOf(type) - 1) - 1n;
  const extremes = type.includes('f') ? ['inf', '-inf', 'nan'] : [largest, ~largest];
  const asNumber = type.replace('x', 'i') as LaneType;
  return [...extremes, -1, 0, 1, 2, 3].map((value) => parseLane(String(value), asNumber));
}

function inputsOf(instruction: string, shown: ReadonlyMap<string, LaneType>): Input[] {
  const [mnemonic, operands] = split(instruction);
  const mentions = mentionsIn(operands);
  const governed =
    vectorWriteOf(instruction).governor?.elementBytes ?? mentions.findLast((it) => it.elementBytes)?.elementBytes;
  const inputOf = (mention: Mention): Input => {
    const { name: register, elementBytes, operand, isAddress, isSelector } = mention;
    const isUntyped = elementBytes === undefined || BITWISE.test(mnemonic);
    const own = elementType(instruction, { ...mention, elementBytes: elementBytes ?? governed });
    const seen = register[0] === 'z' && isUntyped ? shown.get(register) : undefined;
    const isIndex = isSelector || (/^(tb[lx]|luti)/.test(mnemonic) && operand === mentions.at(-1)?.operand);
    return { register, type: register[0] === 'x' ? 'i64' : (seen ?? own), isData: !isAddress && !isIndex };
  };
  // Of a register that is named twice, the last mention is the one that is read.
  return [...new Map(mentions.map((mention) => [mention.name, inputOf(mention)])).values()];
}

/** ZA is too large to try whole. No instruction moves values within it, so a cell depends on no other. */
function arrayInputs(array: Input, machine: Machine, instruction: string, target: Lane): Input[] {
  const [size, length] = [bytesOf(array.type), machine.svl / 8];
  const isNamed = arrayNamedBy(instruction, machine);
  const isCandidate = (row: number, offset: number): boolean =>
    rowNumber(target.register) === undefined
      ? range(offset + size, 1, offset).some((at) => isNamed(row, at))
      : overlap(target, { register: arrayRow(row), offset, size });
  return range(length).flatMap((row) => {
    const candidates = range(length, size).filter((offset) => isCandidate(row, offset));
    return candidates.length > 0 ? { ...array, register: arrayRow(row), candidates } : [];
  });
}

/** Runs one instruction over and over from the same registers. It must be one that writes no memory. */
class Experiment {
  /** The target's value from the state as it was. */
  readonly result: string | undefined;
  readonly #pc: number;
  readonly #nzcv: number;
  readonly #svcr: number;
  readonly #ffr: Uint8Array;
  readonly #views = new Map<string, Uint8Array>();
  /** What the instruction loads, by address. */
  readonly #loaded: ReadonlyMap<number, Uint8Array>;
  readonly #random = randomNumbers(1);
  /** The registers that the instruction names, as they were, and then with plain data: a zero hides its cofactor. */
  readonly #starts: Map<string, Uint8Array>[];
  readonly #results: (string | undefined)[];

  constructor(
    private readonly machine: Machine,
    private readonly inputs: readonly Input[],
    private readonly target: Lane,
  ) {
    const { cpu } = machine;
    [this.#pc, this.#nzcv, this.#svcr, this.#ffr] = [cpu.pc, cpu.nzcv, cpu.svcr, cpu.ffr.slice()];
    const actual = new Map(inputs.map(({ register }) => [register, this.#live(register).slice()]));
    const plain = new Map(actual);
    for (const [order, { register, type }] of inputs.filter((it) => it.isData && !isPredicate(it.register)).entries()) {
      const lane = parseLane(String(2 + (order % 2)), type);
      plain.set(
        register,
        this.#live(register).map((_, at) => lane[at % lane.length]),
      );
    }
    this.#starts = [actual, plain];
    const accesses: MemoryAccess[] = [];
    const removeHook = machine.onMemory((access) => accesses.push(access));
    this.result = this.#run(actual);
    removeHook();
    this.#loaded = this.#scramble(accesses);
    this.#results = this.#starts.map((start) => this.#run(start));
  }

  sources(): Source[] {
    return [...this.inputs.flatMap((input) => this.#sourcesIn(input)), ...this.#sourcesInMemory()];
  }

  #sourcesIn(input: Input): Source[] {
    const { register, type } = input;
    const bytes = this.#starts[0].get(register) as Uint8Array;
    const size = bytesOf(type);
    const offsets = isPredicate(register)
      ? range(8 * bytes.length, size).filter((bit) => this.#matters(() => flipBit(this.#live(register), bit)))
      : this.#lanesThatMatter(input, bytes.length);
    return offsets.map((offset) => {
      const lane = { register, offset, size };
      const value = isPredicate(register) ? String(Number(isBitSet(bytes, offset))) : laneText(bytes, offset, type);
      return {
        ...lane,
        name: laneName(lane),
        value: register[0] === 'x' && !input.isData ? hex(BigInt.asUintN(64, BigInt(value))) : value,
      };
    });
  }

  /** Tries a whole segment first, since most have no part in the result. */
  #lanesThatMatter({ register, type, isData, candidates }: Input, length: number): number[] {
    const [size, live, probes] = [bytesOf(type), this.#live(register), probesOf(type)];
    const matter = (offsets: readonly number[]): boolean => {
      const changes: ((offset: number) => void)[] = [
        (offset) => live.set(range(size).map(this.#random), offset),
        ...probes.map((probe) => (offset: number) => live.set(probe, offset)),
      ];
      // A wild address would only fault, as it does for every lane, so one is also moved a little.
      if (!isData) changes.push(...[1, 8].map((bit) => (offset: number) => (live[offset] ^= bit)));
      return changes.some((change) => this.#matters(() => offsets.forEach(change)));
    };
    if (candidates) return candidates.filter((offset) => matter([offset]));
    const segments = range(length, SEGMENT_BYTES).map((at) => range(Math.min(length, at + SEGMENT_BYTES), size, at));
    return segments.filter(matter).flatMap((offsets) => offsets.filter((offset) => matter([offset])));
  }

  /** Puts noise where the instruction loads, so that no other address holds the same. Gives what was there. */
  #scramble(accesses: readonly MemoryAccess[]): Map<number, Uint8Array> {
    const { memory } = this.machine;
    const loaded = new Map<number, Uint8Array>();
    for (const { address, size } of accesses) {
      // A load of a whole register is one access, of which a lane takes a part.
      const part = Math.min(size, this.target.size);
      for (const at of range(address + size, part, address)) loaded.set(at, memory.read(at, part));
    }
    for (const [address, bytes] of loaded) memory.write(address, bytes.map(this.#random));
    return loaded;
  }

  #sourcesInMemory(): Source[] {
    const { memory } = this.machine;
    const type = this.inputs.find(({ register }) => register === this.target.register)?.type;
    return [...this.#loaded].flatMap(([offset, bytes]) => {
      const size = bytes.length;
      const noise = memory.read(offset, size);
      const inverse = noise.map((byte) => ~byte);
      const matters = this.#matters(() => memory.write(offset, inverse));
      memory.write(offset, noise);
      const value = laneText(bytes, 0, type && bytesOf(type) === size ? type : (`x${8 * size}` as LaneType));
      return matters ? [{ register: 'memory', offset, size, name: `[${hex(offset)}]`, value }] : [];
    });
  }

  #matters(change: () => void): boolean {
    return this.#starts.some((start, at) => (this.#run(start, change) ?? this.#results[at]) !== this.#results[at]);
  }

  /** The target's value, or nothing if the instruction faults. */
  #run(start: ReadonlyMap<string, Uint8Array>, change?: () => void): string | undefined {
    const { cpu } = this.machine;
    cpu.svcr = this.#svcr;
    for (const [register, bytes] of start) this.#live(register).set(bytes);
    [cpu.pc, cpu.nzcv] = [this.#pc, this.#nzcv];
    cpu.ffr.set(this.#ffr);
    change?.();
    return this.machine.step().executed ? bitsOf(this.machine, this.target) : undefined;
  }

  #live(register: string): Uint8Array {
    if (!this.#views.has(register)) this.#views.set(register, registerBytes(this.machine.cpu, register));
    return this.#views.get(register) as Uint8Array;
  }
}

/** A lane's bits, as text that can be compared. */
export function bitsOf({ cpu }: Machine, { register, offset, size }: Lane): string {
  const bytes = registerBytes(cpu, register);
  return isPredicate(register) ? String(isBitSet(bytes, offset)) : bytes.subarray(offset, offset + size).join();
}

/**
 * What a lane gets from the instruction that a machine is about to run, and the lanes that it depends on.
 * `shown` is how the page reads each register. The machine is left in no useful state.
 */
export function traceLane(
  machine: Machine,
  instruction: string,
  target: Lane,
  shown: ReadonlyMap<string, LaneType>,
): { result: string | undefined; sources: Source[] } {
  const inputs = inputsOf(instruction, shown).flatMap((input) =>
    input.register === 'za' ? arrayInputs(input, machine, instruction, target) : input,
  );
  const experiment = new Experiment(machine, inputs, target);
  return { result: experiment.result, sources: experiment.sources() };
}
