import type { FlagKind } from '../runtime/flags.js';
import type { Native } from '../templates/template.js';
import { constant, Int, ofWords } from '../values/int.js';
import { Node, operation, type Place, Space, TRUE, word, ZERO } from '../values/node.js';
import * as w from '../values/words.js';
import { DirectCheck } from './accesses.js';
import type { Context } from './context.js';
import { type FlagSource, Registers } from './registers.js';
import type { Write } from './writes.js';

/** What a guard did not expect: an inactive lane, a large register, memory that is not plain, or an odd result. */
export type Doubt = 'lanes' | 'size' | 'memory' | 'result';

export type Effect =
  | { readonly kind: 'guard'; readonly doubt: Doubt; readonly check: { readonly condition: Node } }
  | { readonly kind: 'call'; readonly call: Node };

export interface Transfer {
  readonly kind: 'jump' | 'call' | 'return';
  readonly condition: Node;
  readonly target: Int;
}

/** For each predicate, the smallest element size at which it governs. */
export type Governors = Map<number, number>;

/** That all the elements of some predicates are active, or that none are. */
export interface Assumption {
  readonly governors: ReadonlyMap<number, number>;
  readonly areActive: boolean;
}

/**
 * Some neighbouring instructions as one step. It computes in locals and passes all its guards before it changes
 * anything, so a failed guard can hand the whole step to the interpreter.
 */
export class Transaction {
  readonly registers: Registers;
  readonly memory: Space = new Space('memory');
  /** Guards and calls, in program order. */
  readonly effects: Effect[] = [];
  readonly memoryWrites: Write[] = [];
  /** The FPSR flags that it raises. */
  raises: Node = ZERO;
  transfer: Transfer | undefined;

  // What the planner wants to know of an instruction, which it finds out by a trial transaction.
  readonly governors: Governors = new Map();
  loads = false;
  /** Its lanes have addresses of their own. */
  isScattered = false;
  assumesSmall = false;
  readsFlags = false;
  /** It reads state directly from the CPU, which earlier instructions must have committed. */
  needsCommit = false;
  usesFloatMode = false;
  isRefused = false;

  private readonly checks: DirectCheck[] = [];

  constructor(
    readonly context: Context,
    piece: number,
    readonly assumption: Assumption,
    private readonly knownFlags: FlagKind | undefined,
    readonly isPiecewise: boolean = piece < context.cpu.vl,
  ) {
    const start = isPiecewise ? new Node('variable', 'word', [], 0, 'at') : ZERO;
    if (isPiecewise) {
      start.varies = true;
      start.mayBeOne = 0xff & -((piece & -piece) / 8);
    }
    this.registers = new Registers(context.cpu.vl, piece, start);
  }

  guard(condition: Node, doubt: Doubt): void {
    if (condition !== TRUE) this.effects.push({ kind: 'guard', doubt, check: { condition } });
  }

  call(native: Native, args: readonly Int[], path: Node): Int {
    const { signature } = native;
    const words = signature.args.flatMap((bits, index) =>
      bits === 64 ? [args[index].word(0), args[index].word(1)] : args[index].word(0),
    );
    const call = new Node('call', 'word', [path, ...words], 0, native);
    this.effects.push({ kind: 'call', call });
    return ofWords(signature.returns === 64 ? [call, operation('highWord', 'word', [call])] : [call]);
  }

  /** Guards an access. Where `path` fails there is no access, and the place is one that is safe to read. */
  access(address: Int, bytes: number, isWrite: boolean, path: Node, isLocated: boolean): Place {
    const { cpu, services, passes } = this.context;
    const space = this.memory;
    this.isScattered ||= address.word(0).varies;
    if (isLocated || !passes.directMemory) {
      const base = this.call(services.locate, [address, constant(BigInt(bytes)), constant(BigInt(isWrite))], path).word(
        0,
      );
      this.guard(w.not(w.less(base, ZERO)), 'memory');
      return { space, base, offset: 0 };
    }
    const check = DirectCheck.of(address, bytes, isWrite ? cpu.memory.writeReach : cpu.memory.readReach);
    const { base, offset } = check;
    if (path !== TRUE) {
      this.guard(w.either(w.not(path), check.condition), 'memory');
      return { space, base: w.select(path, w.add(base, word(offset)), ZERO), offset: 0 };
    }
    if (!(passes.mergeChecks && this.checks.some((earlier) => earlier.absorb(check)))) {
      this.checks.push(check);
      this.effects.push({ kind: 'guard', doubt: 'memory', check });
    }
    return { space, base, offset };
  }

  flagSource(): FlagSource {
    this.readsFlags = true;
    const { registers, knownFlags } = this;
    if (registers.flags) return registers.flags;
    if (knownFlags && !(knownFlags === 'predicate' && this.isPiecewise)) return registers.storedFlags(knownFlags);
    const current = this.effects.find(
      (effect) => effect.kind === 'call' && effect.call.detail === this.context.services.currentFlags,
    );
    const nzcv =
      current?.kind === 'call' ? current.call : this.call(this.context.services.currentFlags, [], TRUE).word(0);
    return { kind: 'plain', x: new Int(0n, 15n, () => nzcv), y: constant(0n) };
  }
}
