import { IXC } from '../../src/core/float-control.js';
import { FPCR_OFFSET, FPSR_OFFSET, SVCR_OFFSET } from '../../src/core/layout.js';
import { isDirect } from '../../src/isa/classes.js';
import { maximum, subtract } from '../ir/arithmetic.js';
import { and } from '../ir/bits.js';
import { both, equal, less, not, TRUE } from '../ir/conditions.js';
import type { Node } from '../ir/node.js';
import { constant, within } from '../ir/ranges.js';
import { type Exit, type ExitKind, exit } from '../plan/exit.js';
import type { Step } from '../plan/footprint.js';
import { type Part, readState, when, writeState } from '../plan/parts.js';
import type { FlagKind } from '../runtime/flags.js';
import type { ModeNeeds } from '../runtime/mode.js';
import { BUDGET_FLOOR, BUDGET_LEFT, JUMP_TARGET, SEGMENTS, STREAMING_BYTES } from '../runtime/scratch.js';
import { allElements } from '../specializer/pending-registers.js';
import type { Settings } from '../specializer/settings.js';
import { BlockPlanner, type BlockSurroundings, type Ending, type Instrumentation, type Style } from './block-plan.js';
import { type Block, type Edge, edgesOf } from './discover.js';
import { type Item, isLoop, type Structure } from './structure.js';

/** The element count pattern that means all of them. */
const ALL_ELEMENTS = 31;

const firstBlock = (item: Item): Block => (isLoop(item) ? item.header : item);
const counter = (offset: number): Node => within(readState(offset, 4), 0, 2 ** 30);

/** Plans a region's function, which runs within a budget and returns the code of an exit. */
export class RegionPlanner implements BlockSurroundings {
  readonly exits: Exit[] = [];
  readonly steps: readonly Step[];
  readonly needs: ModeNeeds;
  private readonly headers: Set<Block> = new Set();
  private readonly ranks: Map<Block, number>;
  private readonly flagsAfter: Map<Block, FlagKind | undefined> = new Map();
  private readonly longestPaths: Map<Block, number> = new Map();
  /** For each block that is reached by leaving a labelled block, the rank of the first that does so. */
  private readonly firstSources: Map<Block, number> = new Map();

  constructor(
    private readonly region: Structure,
    readonly settings: Settings,
    readonly style: Style,
    readonly instrumentation: Instrumentation | undefined,
    /** The bytes that a predicate holds now. */
    private readonly predicate: (n: number) => Uint8Array,
  ) {
    const findHeaders = (item: Item): void => {
      if (!isLoop(item)) return;
      this.headers.add(item.header);
      item.items.forEach(findHeaders);
    };
    region.items.forEach(findHeaders);
    this.ranks = new Map(region.blocks.map((block, rank) => [block, rank]));
    this.steps = region.blocks.flatMap(({ steps }) => steps);
    const footprints = this.steps.map(({ footprint }) => footprint);
    const usesLength = footprints.some(({ vectorUse, observed }) => vectorUse !== 'none' || observed.usesLength);
    const usesFloatMode = footprints.some(({ observed }) => observed.usesFloatMode);
    this.needs = {
      // A profiler's counters are for one vector length.
      ...((usesLength || instrumentation) && { vl: settings.vl }),
      ...(footprints.some(({ observed }) => observed.usesStreamingLength) && { svl: settings.svl }),
      ...(footprints.some(({ observed }) => observed.usesState) && { svcr: settings.svcr }),
      ...(usesFloatMode && { fpcr: settings.fpcr, flags: settings.raised }),
    };
  }

  /** The most instructions that can run from a block before the budget is next checked, at the top of a loop. */
  reserveOf(from: Block): number {
    let length = this.longestPaths.get(from);
    if (length === undefined) {
      const onward = edgesOf(from).map(({ block: to }) => (to && !this.headers.has(to) ? this.reserveOf(to) : 0));
      length = from.steps.length + Math.max(0, ...onward);
      this.longestPaths.set(from, length);
    }
    return length;
  }

  staysAllTrue(n: number, size: number): boolean {
    if (!this.settings.passes.deferMasks) return false;
    const writers = this.steps.filter(({ footprint }) => footprint.writtenPredicates.includes(n));
    const elements = Number(allElements(size, 8));
    if (writers.length === 0) return this.predicate(n).every((byte) => (byte & elements) === elements);
    return writers.every(
      ({ instruction: { op, pattern, esize } }) => op === 'ptrue' && pattern === ALL_ELEMENTS && esize <= size,
    );
  }

  addExit(kind: ExitKind, pc: number, details?: Partial<Exit>): Exit {
    this.exits.push(exit(this.exits.length, kind, pc, details));
    return this.exits[this.exits.length - 1];
  }

  plan(): Part[] {
    const [entry] = this.region.blocks;
    const isServed = this.servesMode();
    const parts: Part[] = isServed === TRUE ? [] : [when(not(isServed), [this.leave('mode', entry)])];
    const reserve = constant(this.reserveOf(entry));
    if (!this.headers.has(entry)) parts.push(when(less(counter(BUDGET_LEFT), reserve), [this.leave('budget', entry)]));
    else {
      const nodes = this.steps.reduce((sum, { footprint: { cost, repeats } }) => sum + cost * repeats, 0);
      const slice = Math.ceil((this.style.nodesPerCall * this.steps.length) / nodes);
      parts.push(writeState(BUDGET_FLOOR, 4, maximum(subtract(counter(BUDGET_LEFT), constant(slice)), reserve)));
    }
    return [...parts, ...this.sequence(this.region.items)];
  }

  private servesMode(): Node {
    const { vl, svl, svcr, fpcr, flags } = this.needs;
    const holds = (state: Node, value: number | undefined): Node =>
      value === undefined ? TRUE : equal(state, constant(value));
    const raised = and(readState(FPSR_OFFSET, 4), constant((flags ?? 0) | IXC));
    const hasFloatMode = both(holds(readState(FPCR_OFFSET, 4), fpcr), holds(raised, flags));
    const hasState = both(holds(readState(SVCR_OFFSET, 4), svcr), holds(readState(STREAMING_BYTES, 4), svl && svl / 8));
    return both(holds(readState(SEGMENTS, 4), vl && vl / 128), both(hasState, hasFloatMode));
  }

  private leave(kind: ExitKind, at: Block): Part {
    return { kind: 'exit', exit: this.addExit(kind, at.steps[0].pc) };
  }

  private rankOf(block: Block): number {
    return this.ranks.get(block) as number;
  }

  private labelOf(target: Block): string {
    return `at${target.steps[0].pc.toString(16)}_${this.rankOf(target)}`;
  }

  /** Items one after another. A branch forward leaves a labelled block that ends just before its target. */
  private sequence(items: readonly Item[]): Part[] {
    const groups: { first: number; parts: Part[] }[] = [];
    items.forEach((item, index) => {
      const start = firstBlock(item);
      const earliest = index > 0 ? this.firstSources.get(start) : undefined;
      if (earliest !== undefined) {
        const enclosed = groups.splice(groups.findLastIndex(({ first }) => first <= earliest));
        const body = enclosed.flatMap((group) => group.parts);
        groups.push({ first: enclosed[0].first, parts: [{ kind: 'block', label: this.labelOf(start), body }] });
      }
      const following = items[index + 1];
      const parts = isLoop(item)
        ? [this.loop(item.header, item.items)]
        : this.block(item, following && firstBlock(following));
      groups.push({ first: this.rankOf(start), parts });
    });
    return groups.flatMap(({ parts }) => parts);
  }

  private loop(header: Block, items: readonly Item[]): Part {
    const least = this.rankOf(header) === 0 ? counter(BUDGET_FLOOR) : constant(this.reserveOf(header));
    const check = when(less(counter(BUDGET_LEFT), least), [this.leave('budget', header)]);
    return { kind: 'loop', label: `loop_${this.labelOf(header)}`, body: [check, ...this.sequence(items)] };
  }

  private flagsBefore(start: Block): FlagKind | undefined {
    const kinds = new Set(this.region.predecessors.get(start)?.map((before) => this.flagsAfter.get(before)));
    return kinds.size === 1 && this.rankOf(start) > 0 ? [...kinds][0] : undefined;
  }

  private block(current: Block, following: Block | undefined): Part[] {
    const planner = new BlockPlanner(this, current.steps, this.flagsBefore(current), this.endingOf(current, following));
    const parts = planner.plan();
    this.flagsAfter.set(current, planner.flags);
    return parts;
  }

  private go(from: Block, { pc, block: to }: Edge, following: Block | undefined): Part[] {
    if (!to) return [{ kind: 'exit', exit: this.addExit('direct', pc) }];
    if (this.rankOf(to) <= this.rankOf(from)) return [{ kind: 'repeat', label: `loop_${this.labelOf(to)}` }];
    if (to === following) return [];
    this.firstSources.set(to, Math.min(this.rankOf(from), this.firstSources.get(to) ?? Infinity));
    return [{ kind: 'leave', label: this.labelOf(to) }];
  }

  private endingOf(from: Block, following: Block | undefined): Ending {
    const { steps, taken, next } = from;
    const { flow } = steps[steps.length - 1].instruction.encoding;
    return (isTaken) => {
      const charge = [writeState(BUDGET_LEFT, 4, subtract(counter(BUDGET_LEFT), constant(steps.length)))];
      if (flow !== 'none' && !isDirect(flow)) {
        const isTarget = ({ pc }: Edge): Node => equal(readState(JUMP_TARGET, 8), constant(pc));
        const predicted = taken
          .filter(({ block }) => block)
          .map((edge) => when(isTarget(edge), this.go(from, edge, undefined)));
        return [charge, undefined, [...predicted, { kind: 'exit', exit: this.addExit('indirect', 0) }]];
      }
      if (!isTaken || !next) return [charge, undefined, this.go(from, next ?? taken[0], following)];
      const isTurned = following !== undefined && taken[0].block === following;
      const [test, first, second] = isTurned ? [not(isTaken), next, taken[0]] : [isTaken, taken[0], next];
      return [charge, { test, body: this.go(from, first, undefined) }, this.go(from, second, following)];
    };
  }
}
