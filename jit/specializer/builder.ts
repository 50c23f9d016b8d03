import { add } from '../ir/arithmetic.js';
import { field } from '../ir/bits.js';
import { both, either, FALSE, less, not, select, TRUE } from '../ir/conditions.js';
import { Node, newSpace, type Place, type Space, variable } from '../ir/node.js';
import { constant, within, ZERO } from '../ir/ranges.js';
import type { Effect, GuardKind, Transaction, Vector, Write } from '../ir/transaction.js';
import type { FlagKind } from '../runtime/flags.js';
import type { Native } from '../runtime/links.js';
import { isVectorOffset } from '../runtime/scratch.js';
import { CURRENT_FLAGS, LOCATE, READ_REACH, WRITE_REACH } from '../runtime/services.js';
import { DirectCheck } from './accesses.js';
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
  usesVectors = false;
  /** It reads state directly from the CPU, which earlier instructions must have committed. */
  needsCommit = false;
  /** It also writes the CPU's vectors directly. */
  callsRoutine = false;
  /** Its results are known only once it has committed. */
  endsTransaction = false;
  usesFloatMode = false;
  usesInexact = false;
  usesLength = false;
  usesFeatures = false;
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
  readonly observed: Observations = new Observations();
  isTaken: Node | undefined = undefined;
  /** The group of the next effect. */
  group = 0;
  private readonly effects: Effect[] = [];
  private readonly checks: [DirectCheck, Effect & { kind: 'guard' }][] = [];
  private currentFlags: Node | undefined = undefined;

  constructor(
    readonly settings: Settings,
    readonly assumption: Assumption = NO_ASSUMPTION,
    private readonly knownFlags: FlagKind | undefined = undefined,
    /** If it is to be a loop over pieces of its vectors, how many bits each has. */
    pieceBits: number | undefined = undefined,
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
    this.observed.isScattered ||= address.varies;
    const [base, offset] =
      isLocated || !passes.directMemory
        ? this.locate(address, bytes, isWrite, path)
        : this.check(address, bytes, isWrite, path);
    if (journal && isWrite) this.call(journal, [add(base, constant(offset)), constant(bytes)], path);
    return { space: this.memory, base, offset, isIndexed: false };
  }

  /** Most accesses are direct even here, since the first write to each page is enough to teach this. */
  private locate(address: Node, bytes: number, isWrite: boolean, path: Node): [Node, number] {
    const check = new DirectCheck(address, bytes, isWrite ? WRITE_REACH : READ_REACH);
    const isDirect = this.settings.passes.directMemory ? check.condition : FALSE;
    const found = this.call(LOCATE, [address, constant(bytes), constant(Number(isWrite))], both(path, not(isDirect)));
    const base = select(path, field(select(isDirect, address, found), 0, 32, true), ZERO);
    this.guard(not(less(base, ZERO)), 'memory');
    return [base, 0];
  }

  private check(address: Node, bytes: number, isWrite: boolean, path: Node): [Node, number] {
    const check = new DirectCheck(address, bytes, isWrite ? WRITE_REACH : READ_REACH);
    const { base, from } = check;
    if (path !== TRUE) {
      this.guard(either(not(path), check.condition), 'memory');
      return [select(path, add(base, constant(from)), ZERO), 0];
    }
    if (!(this.settings.passes.mergeChecks && this.checks.some(([earlier]) => earlier.absorb(check)))) {
      const effect = { kind: 'guard', guard: 'memory', node: TRUE, group: this.group++ } as const;
      this.checks.push([check, effect]);
      this.effects.push(effect);
    }
    return [base, from];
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
    for (const [check, effect] of this.checks) effect.node = check.condition;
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
