// The values of the IR: what an instruction leaves to be computed at run time.
import type { Link } from '../runtime/links.js';

/** Integers are unbounded, and reals are doubles. */
export type NodeType = 'integer' | 'condition' | 'real';

/** `size` means what the comment says. */
export type NodeOp =
  | 'constant'
  /** One that the code round the transaction provides, such as the index of the piece. */
  | 'variable'
  /** `size` bytes at a place: a lane or guest memory, or a scalar register, which may live in a local variable. */
  | 'load'
  | 'register'
  | 'lookup'
  /** The first argument is the condition under which it is made. */
  | 'call'
  /** Whether the TLB lets an `Extent` round an address pass, and the place in the buffer that the address has if so. */
  | 'inTlb'
  | 'place'
  /** That place, with a miss served on the spot, or 0. The first argument is the condition under which it is wanted. */
  | 'locate'
  | 'add'
  | 'subtract'
  | 'multiply'
  /** Of integers: rounded towards zero, and 0 for a zero divisor. */
  | 'divide'
  | 'and'
  | 'or'
  | 'xor'
  | 'shiftLeft'
  | 'shiftRight'
  /** The low `size` bits. */
  | 'unsigned'
  | 'signed'
  /** Parts of `size` bits, lowest first. */
  | 'join'
  /** Its argument, with a narrower range. */
  | 'within'
  | 'min'
  | 'max'
  | 'abs'
  /** As many low bits set as the argument says. */
  | 'ones'
  /** In an unsigned value of `size` bits. */
  | 'leadingZeros'
  | 'countOnes'
  /** Both arms are cheap, or the condition is hard to predict. */
  | 'select'
  /** Only the arm that is needed should be computed. */
  | 'branch'
  | 'equal'
  | 'less'
  | 'lessOrEqual'
  /** Bit `size` is set. */
  | 'bit'
  | 'not'
  | 'both'
  | 'either'
  | 'negate'
  | 'sqrt'
  | 'floor'
  | 'ceil'
  | 'trunc'
  /** The nearest integer, with ties to even. */
  | 'nearest'
  /** The nearest single. */
  | 'fround'
  /** `x * y + z`, rounded once to a float of `size` bits. */
  | 'fusedMultiplyAdd'
  /** Between a real and the bits of a float of `size` bits. */
  | 'realOfBits'
  | 'bitsOfReal'
  | 'realOfInteger'
  | 'integerOfReal';

/** The CPU's state or guest memory, as it was when a transaction began. */
export interface Space {
  readonly kind: 'registers' | 'memory';
  /** By offset. */
  readonly loads: Map<number, Node[]>;
}

/** The byte at `base + offset`. */
export interface Place {
  readonly space: Space;
  readonly base: Node;
  readonly offset: number;
  /** The base may pick any element of the vector register at `offset`. */
  readonly isIndexed: boolean;
}

/** The bytes of an access, as distances from an address. */
export interface Extent {
  from: number;
  to: number;
  readonly isWrite: boolean;
}

let nodeCount = 0;

/** One operation. It is plain data, and equal operations on equal arguments are one node. */
export class Node {
  readonly id: number = nodeCount++ & 0x3fffffff;
  users: Node[] | undefined = undefined;
  /** It differs from one piece of a vector to the next. */
  varies = false;

  constructor(
    readonly op: NodeOp,
    readonly type: NodeType,
    readonly args: readonly Node[],
    readonly size: number,
    /** A constant's value, a variable's name, a load's place, an access's extent, or what is called or looked up. */
    readonly detail: number | bigint | string | Place | Extent | Link | undefined,
    /** Bounds of an integer. See ranges.ts. */
    readonly min: number,
    readonly max: number,
  ) {
    for (let index = 0; index < args.length; index++) if (args[index].varies) this.varies = true;
  }
}

export const NO_ARGS: readonly Node[] = [];

export const isConstant = (node: Node): boolean => node.op === 'constant';
export const is = (node: Node, value: number): boolean => node.op === 'constant' && node.detail === value;
export const same = (a: Node, b: Node): boolean =>
  a === b || (a.op === 'constant' && b.op === 'constant' && Object.is(a.detail, b.detail));
/** Whether a node has an op, with a constant for its second argument. */
export const withConstant = (node: Node, op: NodeOp): boolean => node.op === op && node.args[1].op === 'constant';
/** The value of a constant that is small, or real. */
export const numberOf = (node: Node): number => Number(node.detail);
export const bigIntOf = (node: Node): bigint => BigInt(node.detail as number | bigint);
export const placeOf = (node: Node): Place => node.detail as Place;

function sameArguments(a: readonly Node[], b: readonly Node[]): boolean {
  for (let index = 0; index < a.length; index++) if (!same(a[index], b[index])) return false;
  return a.length === b.length;
}

/** Finds the node for an operation among its arguments' users, or makes it. */
export function operation(
  op: NodeOp,
  type: NodeType,
  args: readonly Node[],
  size = 0,
  min = 0,
  max = 0,
  detail: Node['detail'] = undefined,
): Node {
  let owner = args[0];
  for (let index = 1; index < args.length; index++)
    if (args[index].op !== 'constant' && (owner.op === 'constant' || args[index].id > owner.id)) owner = args[index];
  if (owner.op === 'constant') return new Node(op, type, args, size, detail, min, max);
  const { users } = owner;
  for (let index = 0; users !== undefined && index < users.length; index++) {
    const user = users[index];
    const isAlike = user.op === op && user.size === size && user.detail === detail;
    if (isAlike && user.min === min && user.max === max && sameArguments(user.args, args)) return user;
  }
  const node = new Node(op, type, args, size, detail, min, max);
  if (users === undefined) owner.users = [node];
  else users.push(node);
  return node;
}

export const variable = (name: string, min: number, max: number): Node =>
  new Node('variable', 'integer', NO_ARGS, 0, name, min, max);

export const newSpace = (kind: Space['kind']): Space => ({ kind, loads: new Map() });

export const displaced = ({ space, base, offset, isIndexed }: Place, bytes: number): Place => ({
  space,
  base,
  offset: offset + bytes,
  isIndexed,
});

/** Whether `b` is `bytes` past `a`. */
export const follows = (a: Place, bytes: number, b: Place): boolean =>
  a.space === b.space && a.offset + bytes === b.offset && same(a.base, b.base);
