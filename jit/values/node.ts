import type { Native } from '../templates/template.js';

export type View = 'Int8' | 'Uint8' | 'Int16' | 'Uint16' | 'Int32' | 'Float32' | 'Float64';

export const VIEW_BYTES: Readonly<Record<View, number>> = {
  Int8: 1,
  Uint8: 1,
  Int16: 2,
  Uint16: 2,
  Int32: 4,
  Float32: 4,
  Float64: 8,
};

/** The CPU's buffer or guest memory, as it was when a transaction began. */
export class Space {
  readonly loads: Map<number, Node[]> = new Map();
  constructor(readonly kind: 'registers' | 'memory') {}
}

/** The byte at `base + offset`. With a variable base, it lies within `spread` bytes of `offset`. */
export interface Place {
  readonly space: Space;
  readonly base: Node;
  readonly offset: number;
  readonly spread?: number;
}

export type Table = ArrayLike<number>;

export type Op =
  | 'constant'
  | 'variable'
  | 'load'
  | 'lookup'
  | 'call'
  | 'highWord'
  | 'choose'
  | 'add'
  | 'subtract'
  | 'multiply'
  | 'and'
  | 'or'
  | 'xor'
  | 'shiftLeft'
  | 'shiftRight'
  | 'shiftRightSigned'
  | 'clz32'
  | 'equal'
  | 'less'
  | 'lessOrEqual'
  | 'not'
  | 'both'
  | 'either'
  | 'fromCondition'
  | 'realAdd'
  | 'realSubtract'
  | 'realMultiply'
  | 'realDivide'
  | 'realNegate'
  | 'math'
  | 'fromWord'
  | 'truncate'
  | 'singleOfBits'
  | 'bitsOfSingle'
  | 'doubleOfBits'
  | 'bitsOfDouble';

/** A word is an int32, a condition a boolean, and a real a double. */
export type NodeType = 'word' | 'condition' | 'real';

/** One JavaScript operation that is left for run time. Equal operations on equal arguments are one node. */
export class Node {
  readonly users: Node[] = [];
  /** It differs from one piece of a vector to the next. */
  varies = false;
  /** What is known of a word's bits. */
  mayBeOne = -1;
  mustBeOne = 0;
  place: Place | undefined = undefined;

  constructor(
    readonly op: Op,
    readonly type: NodeType,
    readonly args: readonly Node[],
    readonly value: number = 0,
    readonly detail: string | Table | Native | undefined = undefined,
  ) {
    for (const arg of args) this.varies ||= arg.varies;
  }

  get isConstant(): boolean {
    return this.op === 'constant';
  }

  is(value: number): boolean {
    return this.op === 'constant' && this.value === value;
  }
}

export function word(value: number): Node {
  const node = new Node('constant', 'word', [], value | 0);
  node.mayBeOne = node.mustBeOne = value | 0;
  return node;
}

export const realConstant = (value: number): Node => new Node('constant', 'real', [], value);

export const TRUE: Node = new Node('constant', 'condition', [], 1);
export const FALSE: Node = new Node('constant', 'condition', [], 0);
export const ZERO: Node = word(0);

export const same = (a: Node, b: Node): boolean =>
  a === b || (a.isConstant && b.isConstant && Object.is(a.value, b.value));

/** Finds the node for an operation among its arguments' users, or makes it. */
export function operation(op: Op, type: NodeType, args: readonly Node[], value = 0, detail?: Node['detail']): Node {
  let owner: Node | undefined;
  for (const arg of args) if (!arg.isConstant) owner = arg;
  for (const user of owner?.users ?? []) {
    const matches = user.op === op && user.value === value && user.detail === detail;
    if (matches && user.args.every((arg, i) => same(arg, args[i]))) return user;
  }
  const node = new Node(op, type, args, value, detail);
  owner?.users.push(node);
  return node;
}

export function load(place: Place, view: View): Node {
  const loads = place.space.loads.get(place.offset) ?? [];
  const known = loads.find((node) => node.detail === view && same(node.args[0], place.base));
  if (known) return known;
  const node = new Node('load', view.startsWith('Float') ? 'real' : 'word', [place.base], 0, view);
  node.place = place;
  if (view.startsWith('Uint')) node.mayBeOne = (1 << (8 * VIEW_BYTES[view])) - 1;
  place.space.loads.set(place.offset, [...loads, node]);
  return node;
}

export const displaced = ({ space, base, offset, spread }: Place, bytes: number): Place => ({
  space,
  base,
  offset: offset + bytes,
  spread,
});

/** Whether `b` is `bytes` past `a`. */
export const follows = (a: Place, bytes: number, b: Place): boolean =>
  a.space === b.space && a.offset + bytes === b.offset && same(a.base, b.base);
