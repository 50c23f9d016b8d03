import { highWord, type Native } from '../templates/template.js';
import type { Store } from '../transaction/writes.js';
import { type Node, type Place, TRUE, VIEW_BYTES, type View } from '../values/node.js';
import type { Linker } from './linker.js';
import { access, expressionOf, isGeneralRegister } from './operations.js';
import {
  assign,
  binary,
  call,
  conditional,
  declare,
  type Expression,
  element,
  name,
  number,
  perform,
  type Statement,
  unary,
  when,
} from './tree.js';

const MEMORY = -1;
const ANY_REGISTER = -2;

interface Usage {
  /** How many uses have not been emitted yet. */
  left: number;
  isShared: boolean;
  /** It was used within a conditional argument, which may be emitted more than once, so `left` is no guide. */
  isRepeated: boolean;
  /** Something needs it for certain, and not only behind `&&`, `||` or `?:`. */
  isCertain: boolean;
  variable: string | undefined;
  /** For a call, the variable with its high word. */
  high: string | undefined;
}

/** Whether an argument is evaluated only if an earlier one says so. */
const isConditionalArgument = ({ op }: Node, index: number): boolean =>
  index > 0 && (op === 'both' || op === 'either' || op === 'choose');

/**
 * Turns one transaction's nodes into statements. A node is computed where it is first needed, gets a variable only
 * if it is needed again, and is dropped if it never is.
 */
export class Scheduler {
  /** While a loop's body is emitted, where the statements go that are the same for every piece. */
  beforeLoop: Statement[] | undefined;
  /** The variables that are assigned within expressions. */
  readonly spareVariables: string[] = [];

  private readonly usages: Map<Node, Usage> = new Map();
  /** The loads that a store must wait for, by word of the CPU's buffer. */
  private readonly loads: Map<number, Node[]> = new Map();
  /** Within a conditional argument, the nodes that have been assigned to spare variables on the way there. */
  private assigned: Map<Node, string> | undefined;
  private readonly neededByStores: Set<Node> = new Set();
  private variables = 0;

  constructor(
    private readonly linker: Linker,
    /** Where statements go. */
    public statements: Statement[],
    /** The letter with which its variables' names start. */
    private readonly prefix: string,
  ) {}

  /** Announces a use. Stores come after other stores, so the loads that they need may have to be done early. */
  expect(node: Node, isForStore: boolean, isCertain = true): void {
    if (node.isConstant) return;
    let usage = this.usages.get(node);
    if (usage) usage.isShared = true;
    else {
      usage = { left: 0, isShared: false, isRepeated: false, isCertain: false, variable: undefined, high: undefined };
      this.usages.set(node, usage);
      for (const arg of node.args) this.expect(arg, false, false);
      if (node.place) this.noteLoad(node, node.place);
    }
    usage.left++;
    if (isCertain) this.makeCertain(node);
    if (isForStore) this.noteStoreNeeds(node);
  }

  private makeCertain(node: Node): void {
    const usage = this.usages.get(node);
    if (!usage || usage.isCertain) return;
    usage.isCertain = true;
    node.args.forEach((arg, index) => {
      if (!isConditionalArgument(node, index)) this.makeCertain(arg);
    });
  }

  private noteStoreNeeds(node: Node): void {
    if (node.isConstant || node.op === 'call' || this.neededByStores.has(node)) return;
    this.neededByStores.add(node);
    for (const arg of node.args) this.noteStoreNeeds(arg);
  }

  private noteLoad(node: Node, { space, offset, spread }: Place): void {
    for (const key of space.kind === 'memory' || spread
      ? [spread ? ANY_REGISTER : MEMORY]
      : wordsAt(offset, node.detail as View)) {
      const loads = this.loads.get(key);
      if (loads) loads.push(node);
      else this.loads.set(key, [node]);
    }
  }

  expression(node: Node): Expression {
    const usage = this.usages.get(node);
    if (!usage || node.op === 'variable') return expressionOf(this.linker, node, []);
    usage.left--;
    usage.isRepeated ||= this.assigned !== undefined;
    const variable = usage.variable ?? this.assigned?.get(node);
    if (variable) return name(variable);
    if (node.op === 'highWord') return name((this.usages.get(node.args[0]) as Usage).high as string);
    if (this.beforeLoop && !node.varies) return this.hoist(node, usage);
    const isCheap = node.place !== undefined && isGeneralRegister(node.place);
    if (!usage.isShared || isCheap) return this.compute(node);
    if (usage.isCertain || !this.assigned) return this.materialize(node, usage);
    const value = this.compute(node);
    const spare = this.newVariable();
    this.spareVariables.push(spare);
    this.assigned.set(node, spare);
    return assign(name(spare), value);
  }

  private newVariable(): string {
    return `${this.prefix}${this.variables++}`;
  }

  private compute(node: Node): Expression {
    this.linker.size += node.place ? 3 : 1;
    const args = node.args.map((arg, index) => {
      if (!isConditionalArgument(node, index)) return this.expression(arg);
      const outer = this.assigned;
      this.assigned = new Map(outer);
      const value = this.expression(arg);
      this.assigned = outer;
      return value;
    });
    return expressionOf(this.linker, node, args);
  }

  private materialize(node: Node, usage: Usage): Expression {
    // The new statement comes before the current one, so it cannot use what that one assigns.
    const outer = this.assigned;
    this.assigned = undefined;
    const value = this.compute(node);
    this.assigned = outer;
    usage.variable = this.newVariable();
    this.statements.push(declare('const', [usage.variable, value]));
    this.linker.size++;
    return name(usage.variable);
  }

  private hoist(node: Node, usage: Usage): Expression {
    const { statements, beforeLoop } = this;
    [this.statements, this.beforeLoop] = [beforeLoop as Statement[], undefined];
    const value = this.materialize(node, usage);
    [this.statements, this.beforeLoop] = [statements, beforeLoop];
    return value;
  }

  /** Calls a native function now, since it may raise flags or set the high word. */
  call(node: Node): void {
    const usage = this.usages.get(node) as Usage;
    const { run, signature } = node.detail as Native;
    const [condition, ...args] = node.args.map((arg) => this.expression(arg));
    const result = binary(call(this.linker.link(run, 'native'), ...args), '|', number(0));
    usage.variable = this.newVariable();
    const variables: [string, Expression][] = [
      [usage.variable, node.args[0] === TRUE ? result : conditional(condition, result, number(0))],
    ];
    if (signature.returns === 64) {
      usage.high = this.newVariable();
      variables.push([usage.high, element(this.linker.link(highWord, 'highWord'), number(0))]);
    }
    this.statements.push(declare('const', ...variables));
    this.linker.size += 4 + 2 * variables.length;
  }

  expectStore({ place, value, condition, mask }: Store): void {
    for (const node of [place.base, value, condition, ...(mask ? [place.base, mask] : [])]) this.expect(node, true);
  }

  store({ place, view, value, condition, mask }: Store): void {
    let [test, base, data] = [condition, place.base, value].map((node) => this.expression(node));
    if (mask) {
      // The other bits are read at the last moment, since an earlier store may have changed them.
      const others = binary(
        access(this.linker, place, view, this.expression(place.base)),
        '&',
        unary('~', this.expression(mask)),
      );
      data = binary(others, '|', data);
      this.linker.size += 5;
    }
    for (const key of place.space.kind === 'memory' ? [MEMORY] : [ANY_REGISTER, ...wordsAt(place.offset, view)])
      this.finishLoads(key);
    const store = perform(access(this.linker, place, view, base, data));
    this.statements.push(condition === TRUE ? store : when(test, [store]));
    this.linker.size += 3;
  }

  /** Loads what later statements still need from bytes of the CPU's buffer that are about to change. */
  finishLoadsOf(offset: number, bytes: number): void {
    for (let word = offset / 4; word < (offset + bytes) / 4; word++) this.finishLoads(word);
  }

  private finishLoads(key: number): void {
    for (const node of this.loads.get(key) ?? []) {
      const usage = this.usages.get(node) as Usage;
      if (usage.variable || (usage.left <= 0 && !usage.isRepeated) || !this.neededByStores.has(node)) continue;
      if (this.beforeLoop && !node.varies) this.hoist(node, usage);
      else this.materialize(node, usage);
    }
    this.loads.delete(key);
  }
}

function wordsAt(offset: number, view: View): number[] {
  const words: number[] = [];
  for (let word = offset >> 2; 4 * word < offset + VIEW_BYTES[view]; word++) words.push(word);
  return words;
}
