// Moves what is the same on every pass to before a loop. V8 does that only for what comes before the loop's first exit.
import { type Code, getLocal, type Symbolic, setLocal, type ValueType } from './module/code.js';
import { CONSTANT_MARK } from './symbols.js';

/** More would only be moved from one place in memory to another. */
const MAX_HOISTED = 48;

const ARITHMETIC = /^(select$|[if]\d\d?(x\d+)?\.|v128\.)(?!load|store|div_|rem_)/;
const ON_VECTORS = /^([if]\d+x\d+|v128)\.(?!extract_lane|bitmask|any_true)/;

const isPooled = ({ name, immediate }: Code): boolean =>
  name === 'v128.load' && (immediate as Symbolic).symbol?.startsWith(CONSTANT_MARK) === true;
const isLeaf = (value: Code): boolean => value.args.length === 0 || isPooled(value);
const isAssignment = ({ name }: Code): boolean => name === 'local.set' || name === 'local.tee';

const keyOf = (value: Code): string =>
  `${value.name} ${isPooled(value) ? (value.immediate as Symbolic).symbol : value.immediate}(${value.args.map(keyOf)})`;

function assignedIn(body: readonly Code[], names: Set<unknown> = new Set()): Set<unknown> {
  for (const each of body) assignedIn(each.args, isAssignment(each) ? names.add(each.immediate) : names);
  return names;
}

class Hoister {
  readonly before: Code[] = [];
  private readonly hoisted: Map<string, string> = new Map();
  /** The temporaries that hold something fixed just now, and where else that can be had. */
  private readonly known: Map<unknown, Code> = new Map();

  constructor(
    private readonly assigned: ReadonlySet<unknown>,
    private readonly locals: Map<string, ValueType>,
    private readonly isTemporary: (name: string) => boolean,
  ) {}

  /** Code that gives the same before the loop, if there is such. */
  private fixed(value: Code): Code | undefined {
    const { name, immediate } = value;
    if (name === 'local.get') return this.assigned.has(immediate) ? this.known.get(immediate) : value;
    if (isPooled(value)) return value;
    if (!ARITHMETIC.test(name)) return undefined;
    const args: Code[] = [];
    for (const arg of value.args) {
      const own = this.fixed(arg);
      if (!own) return undefined;
      args.push(own);
    }
    return { ...value, args };
  }

  private hoist(value: Code): Code | undefined {
    const key = keyOf(value);
    if (!this.hoisted.has(key) && this.hoisted.size < MAX_HOISTED) {
      const name = `fixed${this.hoisted.size}`;
      this.hoisted.set(key, name);
      this.locals.set(name, 'v128');
      this.before.push(setLocal(name, value));
    }
    const name = this.hoisted.get(key);
    return name ? getLocal(name) : undefined;
  }

  rewrite(value: Code): Code {
    // The second arm is the rare one. Its temporaries are its own.
    if (isLeaf(value) || value.name === 'else') return value;
    const fixed = ON_VECTORS.test(value.name) ? this.fixed(value) : undefined;
    const moved = fixed && this.hoist(fixed);
    if (moved) return moved;
    const args = value.args.map((arg) => this.rewrite(arg));
    if (isAssignment(value)) {
      const source = isLeaf(args[0]) && this.isTemporary(value.immediate as string) ? this.fixed(args[0]) : undefined;
      if (source) this.known.set(value.immediate, source);
      else this.known.delete(value.immediate);
    }
    return { ...value, args };
  }
}

/** Gives what goes before a loop, and the loop. A temporary is one that only the latest assignment in the text can reach. */
export function withHoisting(
  loop: Code,
  locals: Map<string, ValueType>,
  isTemporary: (name: string) => boolean,
): Code[] {
  const hoister = new Hoister(assignedIn(loop.args), locals, isTemporary);
  const rewritten = hoister.rewrite(loop);
  return [...hoister.before, rewritten];
}
