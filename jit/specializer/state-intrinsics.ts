// The built-in functions of templates that read and write the guest's state.
import { AH } from '../../src/core/float-control.js';
import { ZR } from '../../src/core/layout.js';
import { UNPREDICATED } from '../../src/isa/instruction.js';
import { multiply } from '../ir/arithmetic.js';
import { and, field, hasBit, invert, load, or } from '../ir/bits.js';
import { both, branch, either, given, less, not, TRUE } from '../ir/conditions.js';
import { Node, type Place } from '../ir/node.js';
import { constant, fits, within } from '../ir/ranges.js';
import type { GuardKind, Vector } from '../ir/transaction.js';
import type { FlagKind } from '../runtime/flags.js';
import { FOR_ZA, SILENCED } from '../runtime/floats/twins.js';
import type { Native } from '../runtime/links.js';
import { JUMP_TARGET, pOffset } from '../runtime/scratch.js';
import { CURRENT_FPSR } from '../runtime/services.js';
import { placeIn } from './accesses.js';
import { ArrayVector } from './array-vector.js';
import type { Evaluation } from './evaluation.js';
import { allElements, type Register, write } from './pending-registers.js';
import { isVariable, ofCondition, ofInteger, toCondition, toInteger, toNumber, type Value } from './value.js';

type Each = (index: number) => Value;

const unsigned = (value: Value, bits: number): Node => field(toInteger(value), 0, bits);
const registerOf = (n: Value): Register => (n instanceof Node || n instanceof ArrayVector ? n : toNumber(n));

export function stateIntrinsics(now: Evaluation): Readonly<Record<string, Value>> {
  const { path } = now;

  function afterwards(apply: () => void): void {
    if (path.depth() > 0) throw new Error('a template cannot write a register under a variable condition');
    now.deferred.push(apply);
  }

  /** The outermost loop over lanes gives the first effect of each lane one group, the second another, and so on. */
  function times(count: Value, each: Each): Value[] {
    const { builder, isInLanes } = now;
    const [values, first]: [Value[], number] = [[], builder.group];
    let last = first;
    now.isInLanes = true;
    for (let index = 0; index < toNumber(count); index++) {
      if (!isInLanes) builder.group = first;
      values.push(each(index));
      last = Math.max(last, builder.group);
    }
    builder.group = last;
    now.isInLanes = isInLanes;
    return values;
  }

  /** The registers, for an instruction that uses vectors or predicates. */
  function vectorRegisters(): Evaluation['builder']['registers'] {
    now.builder.observed.usesVectors = true;
    return now.builder.registers;
  }

  /** A whole predicate is as long as the vectors, whether or not the template asks how long that is. */
  function predicateRegisters(): Evaluation['builder']['registers'] {
    now.builder.observed.usesLength ||= !now.builder.registers.piece;
    return vectorRegisters();
  }

  function z(n: Value, index: Value, size: number): Value {
    now.builder.observed.usesLanes = true;
    if (isVariable(index)) {
      now.builder.observed.needsCommit = true;
      return vectorRegisters().elementAt(registerOf(n), index, size);
    }
    return ofInteger(path.conditions.reduce(given, vectorRegisters().element(registerOf(n), toNumber(index), size)));
  }

  function vectorOf(size: number, values: readonly Value[]): Vector {
    const vector = { size, elements: values.map((value) => unsigned(value, size)), group: now.builder.group };
    now.builder.observed.usesLanes = true;
    now.builder.vectors.push(vector);
    return vector;
  }

  function setZ(n: Value, size: number, source: Value[] | Each): void {
    const vector = vectorOf(size, Array.isArray(source) ? source : times(now.width / size, source));
    afterwards(() => vectorRegisters().vectors.set(registerOf(n), vector));
  }

  /** The element size at which a predicate is assumed to be all true, or all false. */
  function assumedSize(n: Register): number | undefined {
    const { registers, assumption } = now.builder;
    return typeof n !== 'number' || registers.predicates.has(n) ? undefined : assumption.governors.get(n);
  }

  function p(register: Value): Value {
    const [n, registers] = [registerOf(register), predicateRegisters()];
    const [value, size] = [registers.p(n), assumedSize(n)];
    if (size === undefined) return ofInteger(value);
    const known = constant(allElements(size, registers.pieceBits / 8));
    if (!now.builder.assumption.areActive) return size === 8 ? 0 : ofInteger(and(value, invert(known)));
    return ofInteger(size === 8 ? known : or(value, known));
  }

  function active(register: Value, index: number, size: number): Value {
    if (register === UNPREDICATED) return true;
    const [g, registers] = [registerOf(register), predicateRegisters()];
    const { observed, assumption } = now.builder;
    const assumed = assumedSize(g);
    if (typeof g === 'number') observed.governors.set(g, Math.min(size, observed.governors.get(g) ?? size));
    // Whatever redoes the instruction reads the predicate even where this code need not, so it must be put back.
    if (assumed !== undefined) registers.read.add(pOffset(g as number));
    if (assumed !== undefined && size >= assumed) return assumption.areActive;
    return ofCondition(hasBit(registers.p(g), (index * size) / 8));
  }

  function smallX(register: Value, bits = 30): Value {
    const { builder, generality } = now;
    const n = registerOf(register);
    const value = builder.registers.x(n);
    const mustBeWide = generality.wide || !builder.settings.passes.smallValues;
    if (!isVariable(value) || fits(value, bits, false) || mustBeWide) return ofInteger(value);
    builder.observed.assumesSmall = true;
    builder.guard(less(value, constant(2 ** bits)), 'size');
    const small = within(value, 0, 2 ** bits - 1);
    builder.registers.narrow(n, small);
    return ofInteger(small);
  }

  function guard(condition: Value, kind: GuardKind): void {
    now.builder.guard(either(not(path.since(0)), toCondition(condition)), kind);
  }

  function speculate(condition: Value): void {
    const { attempt } = now;
    if (attempt) attempt.holds = both(attempt.holds, either(not(path.since(attempt.depth)), toCondition(condition)));
    else guard(condition, 'result');
  }

  function orElse(fast: () => Value, exact: () => Value): Value {
    if (!now.careful) return fast();
    const attempt = { holds: TRUE, depth: path.depth() };
    now.attempt = attempt;
    const value = toInteger(fast());
    now.attempt = undefined;
    if (attempt.holds === TRUE) return ofInteger(value);
    path.conditions.push(not(attempt.holds));
    const other = toInteger(exact());
    path.conditions.pop();
    return ofInteger(branch(attempt.holds, value, other));
  }

  const access = (isWrite: boolean) => (address: Value, bytes: number) =>
    now.builder.access(toInteger(address), bytes, isWrite, path.since(0), Boolean(now.generality.located));

  const twinOf = (native: Native): Native | undefined =>
    now.isForZa ? FOR_ZA.get(native) : now.isSilenced ? SILENCED.get(native) : undefined;

  const invoke = (native: Native, ...args: Value[]): Value =>
    now.builder.call(twinOf(native) ?? native, args.map(toInteger), path.since(0));

  return {
    times,
    x: (n: Value, bits = 64) => ofInteger(unsigned(now.builder.registers.x(registerOf(n)), bits)),
    setX(n: Value, value: Value, bits = 64): void {
      if (n !== ZR) afterwards(() => now.builder.registers.general.set(registerOf(n), unsigned(value, bits)));
    },
    smallX,
    z,
    setZ,
    sideBySide: (size: number, values: Value[]) => vectorOf(size, values).elements.map(ofInteger),
    placeZ(n: Value, index: Value, size: number, value: Value): void {
      const registers = vectorRegisters();
      now.builder.observed.endsTransaction = true;
      afterwards(() =>
        registers.others.push(
          write(registers.placeAt(registerOf(n), toInteger(index), size), size / 8, unsigned(value, size)),
        ),
      );
    },
    p,
    /** Its low 16 bits, whichever piece the template is at. */
    counterBits(n: Value): Value {
      if (!now.seesPieces) return ofInteger(unsigned(p(n), 16));
      now.builder.observed.needsCommit = true;
      return vectorRegisters().counter(registerOf(n));
    },
    setP(n: Value, value: Value): void {
      const { predicates, pieceBits } = predicateRegisters();
      afterwards(() => predicates.set(registerOf(n), unsigned(value, pieceBits / 8)));
    },
    active,
    firstLane(size: number): Value {
      const { piece, pieceBits } = now.builder.registers;
      return piece && now.seesPieces ? multiply(piece, constant(pieceBits / size)) : 0;
    },
    flagSource(): Value {
      const { kind, x, y } = now.builder.flagSource();
      return { kind, x: ofInteger(x), y: ofInteger(y) };
    },
    recordFlags(kind: FlagKind, x: Value, y: Value): void {
      afterwards(() => {
        now.builder.registers.flags = { kind, x: toInteger(x), y: toInteger(y) };
      });
    },
    fpsr(): Value {
      now.builder.observed.needsCommit = true;
      return invoke(CURRENT_FPSR);
    },
    raise(flags: Value): void {
      if (!now.raisesNothing) now.builder.raise(path.since(0), toNumber(flags));
    },
    silenceUnderAH(): void {
      now.isSilenced = (now.fpcr & AH) !== 0 && !now.isForZa;
    },
    readable: access(false),
    writable: access(true),
    load(block: Place, offset: Value, bytes: number): Value {
      now.builder.observed.loads = true;
      return load(placeIn(block, toInteger(offset)), bytes);
    },
    store(block: Place, offset: Value, bytes: number, value: Value): void {
      now.builder.memoryWrites.push(
        write(placeIn(block, toInteger(offset)), bytes, unsigned(value, 8 * bytes), path.since(0)),
      );
    },
    guard: (condition: Value) => guard(condition, 'memory'),
    speculate,
    orElse,
    invoke,
    /** The native reads or writes guest memory or ZA, so the instruction is a transaction by itself. */
    callWithMemory(native: Native, ...args: Value[]): Value {
      Object.assign(now.builder.observed, { needsCommit: true, endsTransaction: true });
      return invoke(native, ...args);
    },
    callRoutine(native: Native, ...args: Value[]): void {
      Object.assign(now.builder.observed, { usesVectors: true, needsCommit: true, callsRoutine: true });
      invoke(native, ...args);
    },
    interpret(): void {
      if (path.depth() === 0) now.builder.observed.isRefused = true;
      else guard(false, 'memory');
    },
    branchIf(condition: Value): void {
      now.builder.isTaken = toCondition(condition);
    },
    branchTo(target: Value): void {
      const { registers } = now.builder;
      // The top byte is a tag only where bit 55 is clear.
      const address = and(unsigned(target, 64), field(toInteger(target), 0, 56, true));
      registers.others.push(write(registers.at(JUMP_TARGET), 8, address));
    },
  };
}
