import type { Feature } from '../../src/core/features.js';
import { add } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import { either, equal, FALSE, not, select, TRUE } from '../ir/conditions.js';
import { Node, newSpace, type Place, type Space, variable } from '../ir/node.js';
import { constant, within, ZERO } from '../ir/ranges.js';
import type { Effect, GuardKind, Transaction, Vector, Write } from '../ir/transaction.js';
import type { FlagKind } from '../runtime/flags.js';
import type { Native } from '../runtime/links.js';
import { isVectorOffset } from '../runtime/scratch.js';
import { CURRENT_FLAGS } from '../runtime/services.js';
import { TlbCheck } from './accesses.js';
import { type FlagSource, PendingRegisters } from './pending-registers.js';
import type { Settings } from './settings.js';

/** For each predicate, the smallest element size at which it governs. */
export type Governors = ReadonlyMap<number, number>;

/** That all the elements of some predicates are active, or that none are. */
export interface Assumption {
  readonly governors: Governors;
  readonly areActive: boolean;
}

export const NO_ASSUMPTION: Assumption = { governors: new Map(), areActive: true };

/** What the planner wants to know of an instruction, which it finds out by building a transaction of it alone. */
export class Observations {
  readonly governors: Map<number, number> = new Map();
  loads = false;
  /** Its lanes have addresses of their own. */
  isScattered = false;
  assumesSmall = false;
  readsFlags = false;
  /** It uses vectors or predicates, and it uses vectors. */
  usesVectors = false;
  usesLanes = false;
  /** It reads state directly from the CPU, which earlier instructions must have committed. */
  needsCommit = false;
  /** It also writes the CPU's vectors directly. */
  callsRoutine = false;
  /** Its results are known only once it has committed. */
  endsTransaction = false;
  usesFloatMode = false;
  usesInexact = false;
  usesLength = false;
  usesStreamingLength = false;
  /** It reads or writes ZA, and it is legal in only some of SME's states. */
  usesArray = false;
  usesState = false;
  /** It may change the mode. */
  endsBlock = false;
  /** The features that it has asked about. */
  readonly features: Set<Feature> = new Set();
  usesFusing = false;
  /** Only the interpreter can run it. */
  isRefused = false;
}

/** Collects what some instructions do. */
export class TransactionBuilder {
  readonly registers: PendingRegisters;
  readonly memory: Space = newSpace('memory');
  readonly memoryWrites: Write[] = [];
  readonly vectors: Vector[] = [];
  isTaken: Node | undefined = undefined;
  /** The group of the next effect. */
  group = 0;
  private readonly effects: Effect[] = [];
  private readonly checks: TlbCheck[] = [];
  private currentFlags: Node | undefined = undefined;

  constructor(
    readonly settings: Settings,
    readonly assumption: Assumption = NO_ASSUMPTION,
    private readonly knownFlags: FlagKind | undefined = undefined,
    /** If it is to be a loop over pieces of its vectors, how many bits each has. */
    pieceBits: number | undefined = undefined,
    /** The transactions of one instruction share theirs. */
    readonly observed: Observations = new Observations(),
  ) {
    const { vl, isClosure } = settings;
    const piece = pieceBits ? variable('piece', 0, 15) : undefined;
    if (piece) piece.varies = true;
    this.registers = new PendingRegisters(pieceBits ?? vl, piece, vl > 128 || isClosure);
  }

  guard(node: Node, guard: GuardKind): void {
    const group = this.group++;
    if (node !== TRUE) this.effects.push({ kind: 'guard', guard, node, group });
  }

  raise(node: Node, flags: number): void {
    const group = this.group++;
    if (node !== FALSE) this.effects.push({ kind: 'raise', flags, node, group });
  }

  /** Calls a native where `path` holds. Elsewhere the result is of no use. */
  call(native: Native, args: readonly Node[], path: Node = TRUE): Node {
    const passed = native.args.map((bits, index) => field(args[index], 0, bits));
    const node = new Node('call', 'integer', [path, ...passed], 0, native, 0, 2 ** native.returns - 1);
    this.effects.push({ kind: 'call', node, group: this.group++ });
    return node;
  }

  /** Guards an access. Where `path` fails there is no access, and the place is one that is safe to read. */
  access(address: Node, bytes: number, isWrite: boolean, path: Node, isLocated: boolean): Place {
    const { passes, journal } = this.settings;
    const check = new TlbCheck(address, bytes, isWrite);
    this.observed.isScattered ||= address.varies;
    const [base, offset] = isLocated || !passes.directMemory ? this.locate(check, path) : this.check(check, path);
    if (journal && isWrite) this.call(journal, [add(base, constant(offset)), constant(bytes)], path);
    return { space: this.memory, base, offset, isIndexed: false };
  }

  /** A miss changes the TLB, so no access of the same transaction may be a plain `check`. */
  private locate(check: TlbCheck, path: Node): [Node, number] {
    const node = check.located(path);
    this.effects.push({ kind: 'locate', node, group: this.group++ });
    this.guard(either(not(path), not(equal(node, ZERO))), 'memory');
    return [node, 0];
  }

  /** A miss fails the guard, so the code has no call to keep the host's registers safe from. */
  private check(check: TlbCheck, path: Node): [Node, number] {
    const { from } = check.extent;
    if (path !== TRUE) {
      this.guard(either(not(path), check.condition), 'memory');
      return [select(path, field(add(check.place, constant(from)), 0, 32), ZERO), 0];
    }
    const earlier = this.settings.passes.mergeChecks ? this.checks.find((other) => other.absorb(check)) : undefined;
    if (earlier) return [earlier.place, from];
    this.checks.push(check);
    this.guard(check.condition, 'memory');
    return [check.place, from];
  }

  flagSource(): FlagSource {
    const { registers, knownFlags } = this;
    this.observed.readsFlags = true;
    if (registers.flags) return registers.flags;
    if (knownFlags && !(knownFlags === 'predicate' && registers.piece)) return registers.storedFlags(knownFlags);
    this.currentFlags ??= within(this.call(CURRENT_FLAGS, []), 0, 15);
    return { kind: 'plain', x: this.currentFlags, y: ZERO };
  }

  /** A variant that shares another's loop must save what that one saves. */
  finish(savedByOther?: readonly number[]): Transaction {
    const { registers, effects, observed } = this;
    // Scattered accesses are all checked in a loop of their own, so they cannot fail part of the way.
    const mayFailInLoop = !observed.isScattered && effects.some(({ kind, node }) => kind === 'guard' && node.varies);
    const saved = savedByOther ?? (mayFailInLoop ? registers.overwritten : []);
    const shadows = (ofVectors: boolean): Write[] =>
      saved
        .filter((offset) => isVectorOffset(offset) === ofVectors)
        .flatMap((offset) => registers.shadowWrites(offset));
    return {
      pieceBits: registers.pieceBits,
      piece: registers.piece,
      effects,
      vectors: this.vectors,
      laneWrites: shadows(true).concat(registers.laneWrites()),
      predicateWrites: shadows(false).concat(registers.predicateWrites()),
      memoryWrites: this.memoryWrites,
      scalarWrites: registers.scalarWrites(this.knownFlags),
      narrowed: registers.maskOf(true),
      widened: observed.callsRoutine ? constant(2 ** 32 - 1) : registers.maskOf(false),
      saved,
      isTaken: this.isTaken,
      flags: registers.flags?.kind,
    };
  }
}
