import { isCall, isDirect } from '../../src/isa/classes.js';
import type { Step } from '../plan/footprint.js';

/** A way out of a block: to another block of the region, or to an address outside it. */
export interface Edge {
  readonly pc: number;
  block: Block | undefined;
}

export interface Block {
  readonly steps: Step[];
  /** The targets of its last instruction; for an indirect branch, the likely ones. */
  readonly taken: Edge[];
  /** Where it goes otherwise. */
  next: Edge | undefined;
}

/** What the search may ask about the code. */
export interface Guide {
  stepAt(pc: number): Step | undefined;
  /** How much of the region's room an instruction takes. */
  sizeOf(step: Step): number;
  /** Whether the region should go on from one instruction to the code at an address. */
  admits(from: Step, pc: number): boolean;
  /** Where an indirect branch has been seen to go. */
  likelyTargets(pc: number): readonly number[];
}

const MAX_CALL_DEPTH = 3;
const MAX_BLOCK_STEPS = 48;

/** An instruction, reached with certain return addresses pending. */
interface Visit {
  readonly step: Step;
  readonly returns: readonly number[];
  readonly taken: Link[];
  next: Link | undefined;
  arrivals: number;
  block: Block | undefined;
}

interface Link {
  readonly pc: number;
  readonly returns: readonly number[];
  visit?: Visit;
}

const flowOf = ({ instruction }: Step) => instruction.encoding.flow;

function linksOf(step: Step, returns: readonly number[], guide: Guide): Pick<Visit, 'taken' | 'next'> {
  const { pc, instruction } = step;
  const flow = flowOf(step);
  const next = { pc: pc + 4, returns };
  if (flow === 'none') return { taken: [], next };
  if (flow === 'return')
    return {
      taken: returns.slice(-1).map((target) => ({ pc: target, returns: returns.slice(0, -1) })),
      next: undefined,
    };
  const targets = isDirect(flow) ? [pc + instruction.imm] : guide.likelyTargets(pc);
  const pending = isCall(flow) ? [...returns, pc + 4] : returns;
  return {
    taken: targets.map((target) => ({ pc: target, returns: pending })),
    next: flow === 'conditionalJump' ? next : undefined,
  };
}

/** Visits instructions until its room is used up, finishing each straight run before it starts on another. */
function explore(entry: number, room: number, guide: Guide): Visit | undefined {
  const visits = new Map<string | number, Visit>();
  const first: Link = { pc: entry, returns: [] };
  const queue: [Link, Step | undefined][] = [[first, undefined]];
  let size = 0;
  for (let item = queue.shift(); item; item = queue.shift()) {
    const [link, from] = item;
    const { pc, returns } = link;
    const key = returns.length === 0 ? pc : `${returns} ${pc}`;
    link.visit = visits.get(key);
    if (link.visit) link.visit.arrivals++;
    const isRecursive = returns.length > 1 && returns.indexOf(returns[returns.length - 1]) < returns.length - 1;
    if (link.visit || size >= room || returns.length > MAX_CALL_DEPTH || isRecursive) continue;
    const step = !from || guide.admits(from, pc) ? guide.stepAt(pc) : undefined;
    // A function's vector code is too long to repeat in each caller.
    if (!step || (returns.length > 0 && step.footprint.vectorUse === 'piecewise')) continue;
    const { taken, next } = linksOf(step, returns, guide);
    link.visit = { step, returns, taken, next, arrivals: 1, block: undefined };
    visits.set(key, link.visit);
    size += guide.sizeOf(step);
    if (next && flowOf(step) === 'none') queue.unshift([next, step]);
    else for (const onward of next ? [...taken, next] : taken) queue.push([onward, step]);
  }
  return first.visit;
}

function blockOf(first: Visit): Block {
  if (first.block) return first.block;
  const block: Block = { steps: [first.step], taken: [], next: undefined };
  first.block = block;
  let last = first;
  while (flowOf(last.step) === 'none' && last.next?.visit?.arrivals === 1 && block.steps.length < MAX_BLOCK_STEPS) {
    last = last.next.visit;
    block.steps.push(last.step);
  }
  const edgeOf = ({ pc, visit }: Link): Edge => ({ pc, block: visit && blockOf(visit) });
  block.taken.push(...last.taken.map(edgeOf));
  block.next = last.next && edgeOf(last.next);
  return block;
}

/** The first block of the region that starts at an address, unless its first instruction has no translation. */
export function discover(entry: number, room: number, guide: Guide): Block | undefined {
  const first = explore(entry, room, guide);
  return first && blockOf(first);
}

export const edgesOf = ({ taken, next }: Block): Edge[] => (next ? [...taken, next] : taken);
