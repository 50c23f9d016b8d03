// Estimates which of the active lanes hold the program's data. docs/profiling.md states the method.
import { UNPREDICATED } from '../../isa/instruction.js';
import type { InstructionProfile, Profile } from '../profile.js';
import { type Step, stepsOf, writersFor } from './flow.js';

/**
 * A part of a vector: for each predicate register that marks some of it, the mean share of the lanes that it marks.
 * Different predicates may mark different lanes, so their shares add up. An empty part sets no bound.
 */
type Part = Map<number, number>;

const WHOLE: Part = new Map([[UNPREDICATED, 1]]);

function shareOf(part: Part): number {
  let sum = 0;
  for (const share of part.values()) sum += share;
  return part.size === 0 ? 1 : Math.min(sum, 1);
}

/** Says whether the part grew. */
function widen(part: Part, by: Part, factor: number = 1): boolean {
  let hasGrown = false;
  for (const [predicate, share] of by) {
    const scaled = Math.min(share * factor, 1);
    if (scaled <= (part.get(predicate) ?? -1)) continue;
    part.set(predicate, scaled);
    hasGrown = true;
  }
  return hasGrown;
}

class Node {
  /** The lanes that its predicate switched on. */
  readonly active: Part;
  /** The lanes of its sources that hold loaded data, and those of its result. */
  readonly given: Part = new Map();
  readonly held: Part = new Map();
  /** The lanes of its result that are stored or reduced in the end. */
  readonly needed: Part = new Map();
  readonly sources: Node[] = [];
  /** The writers of the value that it keeps in its inactive lanes. */
  readonly kept: Node[] = [];
  readonly readers: Node[] = [];

  constructor(readonly step: Step) {
    const { lanes, activeLanes } = step.code;
    this.active = lanes > 0 ? new Map([[step.instruction?.g ?? UNPREDICATED, activeLanes / lanes]]) : WHOLE;
  }

  get factor(): number {
    return this.step.use?.role === 'regroup' ? 2 : 1;
  }
}

function graphOf(steps: readonly Step[]): Node[] {
  const nodes = new Map(steps.flatMap((step) => (step.use ? [[step, new Node(step)]] : [])));
  const link = (node: Node, register: number, list: Node[], ifUnknown: Part): void => {
    const writers = writersFor(node.step, register);
    if (!writers) widen(ifUnknown, WHOLE);
    for (const writer of writers ?? []) {
      list.push(nodes.get(writer) as Node);
      nodes.get(writer)?.readers.push(node);
    }
  };
  for (const node of nodes.values()) {
    const { reads = [], keeps } = node.step.use ?? {};
    for (const register of new Set(reads)) link(node, register, node.sources, node.given);
    if (keeps !== undefined && shareOf(node.active) < 1) link(node, keeps, node.kept, node.held);
  }
  return [...nodes.values()];
}

/** Updates nodes until none changes. An update gives the nodes that it has affected. */
function settle(nodes: readonly Node[], update: (node: Node) => readonly Node[]): void {
  const waiting = new Set(nodes);
  for (const node of waiting) {
    waiting.delete(node);
    for (const other of update(node)) waiting.add(other);
  }
}

function followLoads(node: Node): Node[] {
  const { given, held, active, step } = node;
  const role = step.use?.role;
  for (const source of node.sources) widen(given, source.held);
  const own = role === 'load' ? active : role === 'opaque' || role === 'reduce' ? WHOLE : given;
  const changes = [widen(held, own, node.factor), ...node.kept.map((source) => widen(held, source.held))];
  return changes.includes(true) ? node.readers : [];
}

function followStores(node: Node): Node[] {
  const { needed, active, step } = node;
  const role = step.use?.role;
  const isOwnLimit = role === 'store' || role === 'reduce' || (needed.size > 0 && shareOf(active) < shareOf(needed));
  // A reduction of a partly filled vector needs only the part that is filled.
  const limit = role === 'reduce' && shareOf(node.given) < shareOf(active) ? node.given : active;
  const wanted = role === 'opaque' ? WHOLE : isOwnLimit ? limit : needed;
  // SEL takes its inactive lanes from a source, and a merging instruction from its destination.
  const takesInactive = (source: Node): boolean =>
    step.instruction?.family === 'selectLanes' ||
    (role === 'lanewise' && source.step.use?.writes[0] === step.use?.writes[0]);
  return [
    ...node.sources.filter((source) => widen(source.needed, takesInactive(source) ? needed : wanted, node.factor)),
    ...node.kept.filter((source) => widen(source.needed, needed)),
  ];
}

/** For each predicated instruction, how many of its active lanes were useful. */
export function usefulLanesOf(profile: Pick<Profile, 'functions' | 'stacks'>): Map<InstructionProfile, number> {
  const hasLanes = profile.functions.some(({ lanes }) => lanes > 0);
  const nodes = hasLanes ? graphOf(stepsOf(profile)) : [];
  settle(nodes, followLoads);
  // What nothing is seen to read may be a result for code that was not counted.
  for (const { readers, needed, held } of nodes) if (readers.length === 0) widen(needed, held.size > 0 ? held : WHOLE);
  settle(nodes.toReversed(), followStores);
  return new Map(
    nodes.map(({ step: { code, use }, given, needed }) => {
      const bounds = [
        use?.role === 'load' ? 1 : shareOf(given),
        use?.role === 'store' || use?.role === 'reduce' ? 1 : shareOf(needed),
      ];
      return [code, Math.min(code.activeLanes, Math.round(code.lanes * Math.min(...bounds)))];
    }),
  );
}
