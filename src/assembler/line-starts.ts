import type { Position } from './error.js';

/**
 * The addresses at which the code of each source line starts, given each instruction's place in the order of the source.
 * A line in a macro or a repeat starts once for each expansion.
 */
export function lineStartsOf(places: ReadonlyMap<number, Position>): Map<number, number[]> {
  const starts = new Map<number, number[]>();
  const lastColumns = new Map<number, number>();
  const note = ({ line, column, file }: Position, address: number): void => {
    if (file !== undefined) return;
    const addresses = starts.get(line) ?? [];
    // A statement further along the same line belongs to the same expansion.
    if (column <= (lastColumns.get(line) ?? Infinity) && addresses.at(-1) !== address) addresses.push(address);
    starts.set(line, addresses);
    lastColumns.set(line, column);
  };
  // All the instructions that one call of a macro makes have the same caller.
  const seen = new Set<Position['caller']>();
  for (const [address, place] of places) {
    note(place, address);
    for (let { caller } = place; caller && !seen.has(caller); caller = caller.place.caller) {
      seen.add(caller);
      note(caller.place, address);
    }
  }
  return starts;
}
