import fc from 'fast-check';
import { expect, it } from 'vitest';
import { SpanTree } from '../../src/core/memory/span-tree.js';

const span = fc
  .tuple(fc.nat(60), fc.integer({ min: 1, max: 6 }))
  .map(([start, size]) => ({ start, end: start + size }));
const overlap = (a, b) => a.start < b.end && b.start < a.end;

it('finds, cuts and compares disjoint spans as a list of points does', () => {
  const property = fc.property(fc.array(fc.tuple(span, fc.boolean()), { maxLength: 40 }), span, (steps, asked) => {
    const tree = new SpanTree();
    const points = new Array(70).fill(undefined);
    let earlier = tree.copy();
    for (const [name, [{ start, end }, adds]] of steps.entries()) {
      if (name === 20) earlier = tree.copy();
      tree.cut(start, end);
      if (adds) tree.add({ start, end, name });
      points.fill(adds ? name : undefined, start, end);
    }
    expect(points.map((_, point) => tree.at(point)?.name)).toEqual(points);
    const size = asked.end - asked.start;
    const isRoom = (_, at) =>
      at >= 3 && at + size <= asked.start && points.slice(at, at + size).every((it) => it === undefined);
    expect(tree.highestGap(size, 3, asked.start) ?? -1).toBe(points.findLastIndex(isRoom));
    const [now, then] = [tree.overlapping(), earlier.overlapping()];
    expect(tree.differences(earlier)).toEqual([
      now.filter((it) => !then.includes(it)),
      then.filter((it) => !now.includes(it)),
    ]);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('finds spans that overlap each other', () => {
  const property = fc.property(fc.array(span, { maxLength: 30 }), span, (spans, asked) => {
    const tree = new SpanTree();
    const items = spans.map((it, serial) => ({ ...it, serial }));
    for (const item of items) tree.add(item);
    for (const item of items) if (item.serial % 3 === 0) tree.delete(item);
    const wanted = items.filter((item) => item.serial % 3 !== 0 && overlap(item, asked));
    expect(new Set(tree.overlapping(asked.start, asked.end))).toEqual(new Set(wanted));
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

it('looks at few spans for each step, however many there are', () => {
  let looks = 0;
  const counted = (start: number, end: number) => ({
    end,
    get start() {
      looks++;
      return start;
    },
  });
  const tree = new SpanTree();
  for (let index = 0; index < 50_000; index++) tree.add(counted(8192 * index + 16384, 8192 * index + 20480));
  const before = tree.copy();
  looks = 0;
  expect(tree.highestGap(8192, 0, 8192 * 50_000)).toBe(8192);
  tree.add(counted(8192 * 777 + 4096, 8192 * 778));
  expect(tree.at(8192 * 777 + 5000)?.end).toBe(8192 * 778);
  expect(tree.differences(before)[0]).toHaveLength(1);
  expect(looks).toBeLessThan(3000);
});
