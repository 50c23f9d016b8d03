// Orders a region's blocks into nested loops, so that every branch is a `break` or a `continue`.
import { type Block, edgesOf } from './discover.js';

export interface Loop {
  readonly header: Block;
  readonly items: readonly Item[];
}

export type Item = Block | Loop;

export const isLoop = (item: Item): item is Loop => 'header' in item;

export interface Structure {
  /** Every block, each before those that it reaches other than by looping. */
  readonly blocks: readonly Block[];
  readonly predecessors: ReadonlyMap<Block, readonly Block[]>;
  readonly items: readonly Item[];
}

function reversePostorder(entry: Block): Block[] {
  const [order, seen]: [Block[], Set<Block>] = [[], new Set()];
  const visit = (block: Block | undefined): void => {
    if (!block || seen.has(block)) return;
    seen.add(block);
    for (const edge of edgesOf(block)) visit(edge.block);
    order.push(block);
  };
  visit(entry);
  return order.reverse();
}

/** The blocks that reach `last` without passing `header`, and the header. */
function loopBody(header: Block, last: Block, predecessors: Structure['predecessors']): Set<Block> {
  const body = new Set([header, last]);
  for (const block of body) if (block !== header) for (const before of predecessors.get(block) ?? []) body.add(before);
  return body;
}

function predecessorsOf(blocks: readonly Block[]): Map<Block, Block[]> {
  const predecessors = new Map<Block, Block[]>(blocks.map((block) => [block, []]));
  for (const block of blocks)
    for (const edge of edgesOf(block)) if (edge.block) predecessors.get(edge.block)?.push(block);
  return predecessors;
}

export function structure(entry: Block): Structure {
  const blocks = reversePostorder(entry);
  const rank = new Map(blocks.map((block, index) => [block, index]));
  const isBefore = (a: Block, b: Block): boolean => (rank.get(a) as number) < (rank.get(b) as number);
  const all = predecessorsOf(blocks);
  const bodies = new Map<Block, Set<Block>>();
  for (const block of blocks) {
    for (const edge of edgesOf(block)) {
      const header = edge.block;
      if (!header || isBefore(block, header)) continue;
      const body = loopBody(header, block, all);
      // A loop that can be entered in the middle has no JavaScript form, so its way back leaves the region.
      if (header !== entry && body.has(entry)) edge.block = undefined;
      else bodies.set(header, new Set([...(bodies.get(header) ?? []), ...body]));
    }
  }

  const placed = new Set<Block>();
  const arrange = (members: readonly Block[], own: Block | undefined): Item[] =>
    members.flatMap((block): Item[] => {
      if (placed.has(block)) return [];
      const body = block === own ? undefined : bodies.get(block);
      if (body)
        return [
          {
            header: block,
            items: arrange(
              members.filter((member) => body.has(member)),
              block,
            ),
          },
        ];
      placed.add(block);
      return [block];
    });
  const items = arrange(blocks, undefined);
  return { blocks: [...placed], predecessors: predecessorsOf(blocks), items };
}
