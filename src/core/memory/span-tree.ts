// A treap whose shared nodes never change, so that a copy costs nothing and two copies share all that they have alike.
import { clipped, pageOf, type Span } from '../addresses.js';

/** Spans that may start at the same point are told apart by a serial number. */
export interface Keyed extends Readonly<Span> {
  readonly serial?: number;
}

type Tree<Item extends Keyed> = Node<Item> | undefined;

class Node<Item extends Keyed> {
  /** Of all the spans at and below it: where they start and end, and the widest gap between two. */
  start = 0;
  end = 0;
  gap = 0;

  constructor(
    readonly item: Item,
    readonly priority: number,
    public left: Tree<Item>,
    public right: Tree<Item>,
    /** The tree that alone has it, for as long as that is not copied. */
    private readonly owner?: object,
  ) {
    this.measure();
  }

  between(left: Tree<Item>, right: Tree<Item>): Node<Item> {
    return left === this.left && right === this.right ? this : new Node(this.item, this.priority, left, right);
  }

  /** The same for a tree that is being changed. Its own nodes change in place, which leaves no garbage. */
  changed(owner: object, left: Tree<Item>, right: Tree<Item>): Node<Item> {
    if (owner !== this.owner) return new Node(this.item, this.priority, left, right, owner);
    this.left = left;
    this.right = right;
    this.measure();
    return this;
  }

  /** It runs at every level of every change, and mostly before V8 has optimized it, so it calls nothing. */
  private measure(): void {
    const { left, right } = this;
    let { start, end } = this.item;
    let gap = 0;
    if (right !== undefined) {
      gap = right.gap;
      if (right.start - end > gap) gap = right.start - end;
      if (right.end > end) end = right.end;
    }
    if (left !== undefined) {
      if (left.gap > gap) gap = left.gap;
      if (start - left.end > gap) gap = start - left.end;
      if (left.end > end) end = left.end;
      start = left.start;
    }
    this.start = start;
    this.end = end;
    this.gap = gap;
  }
}

const order = (a: Keyed, b: Keyed): number => a.start - b.start || (a.serial ?? 0) - (b.serial ?? 0);

/** A hash of the key, so that the shape of a tree depends only on what it holds. */
function priorityOf({ start, serial = 0 }: Keyed): number {
  let hash = Math.imul(start ^ Math.imul(start / 2 ** 32, 0x85ebca6b) ^ Math.imul(serial, 0x27d4eb2f), 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
  return Math.imul(hash ^ (hash >>> 13), 0x297a2d39) >> 2;
}

/** What comes before a key, or with a sign of -1, what comes after it. */
function side<Item extends Keyed>(tree: Tree<Item>, key: Keyed, sign: 1 | -1): Tree<Item> {
  if (!tree) return undefined;
  const [near, far] = sign > 0 ? [tree.left, tree.right] : [tree.right, tree.left];
  const distance = sign * order(key, tree.item);
  if (distance <= 0) return distance === 0 ? near : side(near, key, sign);
  return sign > 0 ? tree.between(near, side(far, key, sign)) : tree.between(side(far, key, sign), near);
}

function join<Item extends Keyed>(left: Tree<Item>, right: Tree<Item>): Tree<Item> {
  if (!left || !right) return left ?? right;
  return left.priority > right.priority
    ? left.between(left.left, join(left.right, right))
    : right.between(join(left, right.left), right.right);
}

function insert<Item extends Keyed>(tree: Tree<Item>, item: Item, priority: number, owner: object): Node<Item> {
  if (!tree || priority >= tree.priority)
    return new Node(item, priority, side(tree, item, 1), side(tree, item, -1), owner);
  return order(item, tree.item) < 0
    ? tree.changed(owner, insert(tree.left, item, priority, owner), tree.right)
    : tree.changed(owner, tree.left, insert(tree.right, item, priority, owner));
}

function remove<Item extends Keyed>(tree: Tree<Item>, key: Keyed, owner: object): Tree<Item> {
  if (!tree) return undefined;
  const distance = order(key, tree.item);
  if (distance === 0) return join(tree.left, tree.right);
  return distance < 0
    ? tree.changed(owner, remove(tree.left, key, owner), tree.right)
    : tree.changed(owner, tree.left, remove(tree.right, key, owner));
}

function collect<Item extends Keyed>(tree: Tree<Item>, start: number, end: number, found: Item[]): void {
  for (let node = tree; node && node.start < end && start < node.end; node = node.right) {
    collect(node.left, start, end, found);
    if (node.item.start < end && start < node.item.end) found.push(node.item);
  }
}

function compare<Item extends Keyed>(ours: Tree<Item>, theirs: Tree<Item>, found: [Item[], Item[]]): void {
  if (ours === theirs) return;
  if (!ours || !theirs) {
    collect(ours ?? theirs, 0, Infinity, found[ours ? 0 : 1]);
    return;
  }
  const { item } = ours;
  let twin: Tree<Item> = theirs;
  while (twin && order(item, twin.item) !== 0) twin = order(item, twin.item) < 0 ? twin.left : twin.right;
  compare(ours.left, side(theirs, item, 1), found);
  if (twin?.item !== item) found[0].push(item);
  if (twin && twin.item !== item) found[1].push(twin.item);
  compare(ours.right, side(theirs, item, -1), found);
}

/** The tree lies between `from` and `to`. */
function highestGap(
  node: Tree<Keyed>,
  size: number,
  low: number,
  high: number,
  from: number,
  to: number,
): number | undefined {
  const top = Math.min(to, high);
  if (top - size < from || top - size < low) return undefined;
  if (!node) return top - size;
  if (node.gap < size && node.start - from < size && top - node.end < size) return undefined;
  return (
    highestGap(node.right, size, low, high, node.item.end, to) ??
    highestGap(node.left, size, low, high, from, node.item.start)
  );
}

/** Spans in order of their starts. Each step takes logarithmic time, and some more for each span that it gives. */
export class SpanTree<Item extends Keyed> {
  private root: Tree<Item> = undefined;
  private owner: object = {};

  get isEmpty(): boolean {
    return this.root === undefined;
  }

  copy(): SpanTree<Item> {
    const copy = new SpanTree<Item>();
    copy.root = this.root;
    this.owner = {};
    return copy;
  }

  /** It takes the place of an item with the same key. */
  add(item: Item): void {
    this.root = insert(this.root, item, priorityOf(item), this.owner);
  }

  delete(item: Item): void {
    this.root = remove(this.root, item, this.owner);
  }

  overlapping(start = 0, end: number = Infinity): Item[] {
    const found: Item[] = [];
    if (start < end) collect(this.root, start, end, found);
    return found;
  }

  /** The items that only this tree has, and those that only another has. It passes over what the two share. */
  differences(other: SpanTree<Item>): [ours: Item[], theirs: Item[]] {
    const found: [Item[], Item[]] = [[], []];
    compare(this.root, other.root, found);
    return found;
  }

  // The rest are for spans that do not overlap each other.

  at(point: number): Item | undefined {
    let node = this.root;
    while (node && (point < node.item.start || point >= node.item.end))
      node = point < node.item.start ? node.left : node.right;
    return node?.item;
  }

  /** The parts of the items that lie in a range. */
  within(start: number, end: number): Item[] {
    return this.overlapping(start, end).map((item) => clipped(item, start, end));
  }

  /** Takes a range out of the items, and gives the parts that were in it. */
  cut(start: number, end: number): Item[] {
    return this.overlapping(start, end).map((item) => {
      this.delete(item);
      if (item.start < start) this.add(clipped(item, item.start, start));
      if (item.end > end) this.add(clipped(item, end, item.end));
      return clipped(item, start, end);
    });
  }

  /** The highest start, within a range, of so much room that no item is in. */
  highestGap(size: number, low: number, high: number): number | undefined {
    return highestGap(this.root, size, low, high, 0, Infinity);
  }
}

/** The highest start, within a range, of so many bytes of whole pages that no item of two trees touches. */
export function highestPages(
  used: Pick<SpanTree<Span>, 'highestGap'>,
  avoided: SpanTree<Span>,
  size: number,
  { start: low, end: high }: Span,
): number | undefined {
  for (let top = high; ; ) {
    const start = used.highestGap(size, low, top);
    if (start === undefined) return undefined;
    const obstacle = avoided.isEmpty ? undefined : avoided.overlapping(start, start + size)[0];
    if (!obstacle && pageOf(start) === start) return start;
    top = obstacle?.start ?? pageOf(start + size);
  }
}

/** What is left of a range without some spans, which are in order and do not overlap. */
export function gapsBetween(spans: readonly Readonly<Span>[], start: number, end: number): Span[] {
  const gaps: Span[] = [];
  let from = start;
  for (const span of spans) {
    if (span.start > from) gaps.push({ start: from, end: span.start });
    from = span.end;
  }
  if (from < end) gaps.push({ start: from, end });
  return gaps;
}
