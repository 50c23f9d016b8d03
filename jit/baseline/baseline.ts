import type { Host } from '../backend/wasm/host.js';
import type { Counts } from '../runtime/counts.js';
import { BLOCK } from '../runtime/records.js';
import { layOut } from './layout.js';
import { createPaster, type Paster, type PasterParts } from './paster.js';

export interface BaselineParts extends PasterParts {
  readonly host: Host;
  readonly counts: Counts;
}

/** The policy explains these. */
export interface BaselineRules {
  readonly instruction: number;
  readonly module: number;
  readonly first: number;
  readonly growth: number;
  readonly share: number;
  readonly maxSize: number;
}

/** The blocks that have one home. */
class GuestFunction {
  /** How many of its instructions have run as closures since it was last pasted, and how many that takes at least. */
  credit = 0;
  price = 0;
  versions = 0;
  /** The visits that a block needs to be pasted with the rest. */
  enough = 0;
  /** The slots of its code. A large function is cut into several. */
  slots: number[] = [];

  constructor(readonly home: number) {}
}

/** Has guest functions pasted as they grow warm, and again as their other blocks do. */
export class Baseline {
  private readonly functions: Map<number, GuestFunction> = new Map();
  /** The blocks of the code in each slot. */
  private readonly members: Map<number, readonly number[]> = new Map();
  /** Functions that have earned their own price, and what they have earned beyond it towards a module. */
  private readonly waiting: Set<GuestFunction> = new Set();
  private surplus = 0;
  private paster: Paster | undefined = undefined;

  constructor(
    private readonly parts: BaselineParts,
    private readonly rules: BaselineRules,
  ) {}

  /** Notes that a block has run so many more times as closures. */
  credit(block: number, visits: number): void {
    const { rules, waiting } = this;
    const { blocks } = this.parts;
    const home = blocks.get(block, BLOCK.home);
    const own = this.functions.get(home) ?? new GuestFunction(home);
    const earned = visits * blocks.get(block, BLOCK.length);
    this.functions.set(home, own);
    // Control comes to it by some way that its baseline code has no entry for.
    if (blocks.get(block, BLOCK.baseline) !== 0) {
      if (blocks.get(block, BLOCK.baselineReserve) !== 0) return;
      blocks.set(block, BLOCK.isTarget, 1);
    }
    own.credit += earned;
    if (!waiting.has(own)) {
      if (own.credit < own.price) return;
      own.enough = blocks.visitsOf(block) * rules.share;
      const size = this.warmBlocksOf(own).reduce((sum, each) => sum + blocks.get(each, BLOCK.length), 0);
      own.price = rules.instruction * size * rules.growth ** Math.min(own.versions, 8);
      if (own.credit < own.price) return;
      waiting.add(own);
    }
    this.surplus += earned;
    if (this.surplus >= rules.module + (this.paster ? 0 : rules.first)) this.pasteWaiting();
  }

  /** Drops the code that holds a block, if any does. */
  drop(block: number): void {
    const { blocks } = this.parts;
    const slot = blocks.get(block, BLOCK.baseline);
    if (slot === 0) return;
    const own = this.functions.get(blocks.get(block, BLOCK.home)) as GuestFunction;
    own.slots = own.slots.filter((other) => other !== slot);
    this.release(slot);
  }

  private release(slot: number): void {
    const { blocks, host } = this.parts;
    for (const block of this.members.get(slot) as number[]) {
      blocks.set(block, BLOCK.baseline, 0);
      blocks.set(block, BLOCK.baselineReserve, 0);
      blocks.grant(block, 0);
    }
    this.members.delete(slot);
    host.release(slot);
  }

  private warmBlocksOf({ home, enough }: GuestFunction): number[] {
    const { blocks } = this.parts;
    const warm: number[] = [];
    for (let block = home; block !== 0; block = blocks.get(block, BLOCK.sibling)) {
      const isWarm = blocks.visitsOf(block) >= enough || blocks.get(block, BLOCK.baseline) !== 0;
      if (isWarm && blocks.get(block, BLOCK.length) > 0) warm.push(block);
    }
    return warm;
  }

  private pasteWaiting(): void {
    const { blocks, host, counts } = this.parts;
    const functions = [...this.waiting];
    this.waiting.clear();
    this.surplus = 0;
    const pieces = functions.flatMap((own) =>
      layOut(blocks, this.warmBlocksOf(own), this.rules.maxSize).map((layout) => ({
        own,
        layout,
        slot: host.install(null),
      })),
    );
    if (pieces.length === 0) return;
    this.paster ??= createPaster(this.parts);
    const code = this.paster.paste(pieces);
    for (const own of functions) {
      for (const slot of own.slots.splice(0)) this.release(slot);
      own.credit = 0;
      own.versions++;
    }
    for (const [index, { own, layout, slot }] of pieces.entries()) {
      host.table.set(slot, code.get(index));
      own.slots.push(slot);
      this.members.set(
        slot,
        layout.members.map(({ block }) => block),
      );
      for (const { block, entry, reserve } of layout.members) {
        blocks.set(block, BLOCK.baseline, slot);
        blocks.set(block, BLOCK.entry, entry);
        blocks.set(block, BLOCK.baselineReserve, entry < 0 ? 0 : reserve);
        if (blocks.get(block, BLOCK.region) === 0)
          blocks.grant(block, Math.max(blocks.get(block, BLOCK.countdown), this.rules.instruction, 1));
        counts.pasted += blocks.get(block, BLOCK.length);
      }
    }
  }
}
