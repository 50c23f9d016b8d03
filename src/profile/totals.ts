import type { Facts } from './facts.js';
import type { Counts } from './profile.js';

/** Counts that are being added up. `withUsefulLanes` works out the useful lanes, once the whole profile is there. */
export class Totals implements Counts {
  instructions = 0;
  sme = 0;
  sve = 0;
  advsimd = 0;
  scalar = 0;
  lanes = 0;
  activeLanes = 0;
  usefulLanes = 0;
  tileProducts = 0;
  activeTileProducts = 0;
  modeSwitches = 0;
  flops = 0;
  bytesLoaded = 0;
  bytesStored = 0;
  bytesGathered = 0;
  bytesScattered = 0;

  add(
    { set, flops, bytesLoaded, bytesStored, isScattered, governance, tileProducts, switchesMode }: Facts,
    count: number,
    activeLanes: number,
  ): void {
    const loaded = bytesLoaded[0] * count + bytesLoaded[1] * activeLanes;
    const stored = bytesStored[0] * count + bytesStored[1] * activeLanes;
    this.instructions += count;
    if (set === 'scalar') this.scalar += count;
    else this[set] += count;
    this.flops += flops[0] * count + flops[1] * activeLanes;
    this.bytesLoaded += loaded;
    this.bytesStored += stored;
    if (switchesMode) this.modeSwitches += count;
    if (tileProducts > 0) {
      this.tileProducts += tileProducts * count;
      this.activeTileProducts += governance ? activeLanes : tileProducts * count;
      return;
    }
    if (!governance) return;
    this.lanes += governance.lanes * count;
    this.activeLanes += activeLanes;
    if (!isScattered) return;
    this.bytesGathered += loaded;
    this.bytesScattered += stored;
  }
}

/** Totals by name. */
export class NamedTotals<Name extends string> {
  private readonly totals: Map<Name, number> = new Map();

  add(name: Name, count: number): void {
    this.totals.set(name, (this.totals.get(name) ?? 0) + count);
  }

  get largestFirst(): Record<Name, number> {
    const sorted = [...this.totals].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1));
    return Object.fromEntries(sorted) as Record<Name, number>;
  }
}
