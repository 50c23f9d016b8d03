// Orders the warm blocks of a guest function, and finds its loops and the places where it can be entered.
import type { Blocks } from '../cache/blocks.js';
import { BLOCK, ENDINGS } from '../runtime/records.js';

/** A block within a function of baseline code. */
export class Member {
  /** Its place in the order. */
  rank = -1;
  /** The members that it leads to. */
  readonly successors: Member[] = [];
  /** The number under which the function is entered here, or -1. Every entry checks the budget. */
  entry = -1;
  /** The most instructions that can run from here before the next such check. */
  reserve = 0;
  /** If it starts a loop that holds no entry, the rank of that loop's last member. Otherwise -1. */
  loopEnd = -1;
  /** The ranks of the first and the last member that lead to it. */
  firstSource = Infinity;
  lastSource = -1;

  constructor(readonly block: number) {}
}

export interface Layout {
  readonly members: readonly Member[];
  readonly byBlock: ReadonlyMap<number, Member>;
}

/** Within its own function, a block leads to these, or to 0. A call leads to its return site. */
function successorsOf(blocks: Blocks, block: number): number[] {
  const ending = blocks.get(block, BLOCK.ending);
  const otherMode = blocks.get(block, BLOCK.otherMode);
  if (ending >= ENDINGS.call) return [otherMode, blocks.get(block, BLOCK.returnSite)];
  const [taken, next] = [blocks.get(block, BLOCK.taken), blocks.get(block, BLOCK.next)];
  // What the search visits last comes first in the order.
  return taken !== 0 && blocks.pcOf(taken) < blocks.pcOf(next) ? [otherMode, next, taken] : [otherMode, taken, next];
}

/** In reverse postorder, only a loop branches backwards. Otherwise the order is near that of the addresses. */
function ordered(blocks: Blocks, warm: readonly number[]): number[] {
  const unseen = new Set(warm);
  const trees: number[][] = [];
  for (const root of warm.toSorted((a, b) => blocks.pcOf(a) - blocks.pcOf(b))) {
    if (!unseen.delete(root)) continue;
    const finished: number[] = [];
    const path = [{ block: root, rest: successorsOf(blocks, root).reverse() }];
    while (path.length > 0) {
      const { block, rest } = path[path.length - 1];
      const next = rest.pop();
      if (next === undefined) {
        finished.push(block);
        path.pop();
      } else if (unseen.delete(next)) path.push({ block: next, rest: successorsOf(blocks, next).reverse() });
    }
    trees.push(finished.reverse());
  }
  return trees.reverse().flat();
}

function connect(blocks: Blocks, order: readonly number[]): Layout {
  const members = order.map((block, rank) => Object.assign(new Member(block), { rank }));
  const byBlock = new Map(members.map((member) => [member.block, member]));
  for (const member of members) {
    for (const block of successorsOf(blocks, member.block)) {
      const successor = byBlock.get(block);
      if (!successor) continue;
      member.successors.push(successor);
      successor.firstSource = Math.min(successor.firstSource, member.rank);
      successor.lastSource = member.rank;
      // A call may be given up, and then its return site is entered from outside.
      if (block === blocks.get(member.block, BLOCK.returnSite)) successor.entry = 0;
    }
  }
  return { members, byBlock };
}

function layoutOf(blocks: Blocks, order: readonly number[]): Layout {
  const layout = connect(blocks, order);
  const { members } = layout;
  let entries = 0;
  for (const member of members) {
    const { block, rank, lastSource } = member;
    const isTarget = blocks.get(block, BLOCK.isTarget) === 1 || blocks.get(block, BLOCK.home) === block;
    if (member.entry === 0 || isTarget || lastSource < 0 || lastSource >= rank) member.entry = entries++;
  }
  for (let rank = members.length - 1; rank >= 0; rank--) {
    const member = members[rank];
    let onward = 0;
    for (const { entry, reserve } of member.successors) if (entry < 0) onward = Math.max(onward, reserve);
    member.reserve = blocks.get(member.block, BLOCK.length) + onward;
    let end = rank;
    while (end < member.lastSource && members[end + 1].entry < 0 && members[end + 1].firstSource >= rank) end++;
    if (end === member.lastSource) member.loopEnd = end;
  }
  return layout;
}

/** One layout, or several if there are more than `maxSize` instructions. */
export function layOut(blocks: Blocks, warm: readonly number[], maxSize: number): Layout[] {
  const pieces: number[][] = [];
  let size = Infinity;
  for (const block of ordered(blocks, warm)) {
    if (size > maxSize) {
      pieces.push([]);
      size = 0;
    }
    pieces[pieces.length - 1].push(block);
    size += blocks.get(block, BLOCK.length);
  }
  return pieces.map((order) => layoutOf(blocks, order));
}
