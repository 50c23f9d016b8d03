import type { SavedSpace } from '../../core/memory-spaces.js';
import type { SymbolSource } from '../../machine/load/symbols.js';
import type { Machine } from '../../machine/machine.js';
import { now } from '../clock.js';
import type { AddressSpace } from './address-space.js';
import { EVERYWHERE } from './mapped-files.js';

/** Exchanges that nobody asked for take a tenth of the time, once they have used up a credit in milliseconds. */
const TIMES_THE_COST = 10;
const CREDIT = 500;

interface Tenant {
  /** How many processes have it. */
  users: number;
  /** Its pages, while another is in the machine. */
  saved?: SavedSpace;
  /** In the order in which they were loaded. */
  symbols: readonly SymbolSource[];
}

/** The address spaces of all processes, which take turns in one machine and so share its translations. */
export class Spaces {
  private readonly tenants = new Map<AddressSpace, Tenant>();
  private current: AddressSpace | undefined;
  private paidAt = 0;

  constructor(
    private readonly machine: Machine,
    private readonly newSpace: () => AddressSpace,
  ) {}

  /** The first space is whatever the machine holds. */
  first(): AddressSpace {
    this.current = this.add({ users: 1, symbols: [] });
    return this.current;
  }

  /** Puts an empty space in the machine, for `build` to fill. */
  build(build: (space: AddressSpace) => void): void {
    this.leave();
    const space = this.add({ users: 1, symbols: [] });
    this.current = space;
    this.machine.runner.symbols.forget(EVERYWHERE);
    this.machine.core.memory.switchSpace(() => build(space));
  }

  copy(parent: AddressSpace): AddressSpace {
    this.enter(parent);
    parent.files.store();
    const { symbols } = this.tenant(parent);
    const space = this.add({ users: 1, symbols, saved: this.machine.core.memory.saveSpace() });
    space.inherit(parent);
    return space;
  }

  share(space: AddressSpace): AddressSpace {
    this.tenant(space).users++;
    return space;
  }

  /** Once nobody has a space, it lets go of its files, and unless it is kept, of its pages. */
  release(space: AddressSpace, isKept: boolean = false): void {
    if (--this.tenant(space).users > 0) return;
    if (space === this.current) space.files.store();
    space.files.forget(EVERYWHERE);
    if (!isKept) this.tenants.delete(space);
  }

  /** Puts a space in the machine. */
  enter(space: AddressSpace): void {
    if (space === this.current) return;
    const { runner, core } = this.machine;
    const tenant = this.tenant(space);
    const hasSameSymbols = this.current && this.tenants.get(this.current)?.symbols === tenant.symbols;
    this.leave();
    core.memory.switchSpace(tenant.saved as SavedSpace);
    tenant.saved = undefined;
    this.current = space;
    space.files.exchange();
    if (hasSameSymbols) return;
    runner.symbols.forget(EVERYWHERE);
    for (const source of tenant.symbols) runner.symbols.add(source);
  }

  /** Lets the space in the machine and the host's other processes see each other's changes to shared files. */
  exchange(): void {
    this.current?.files.exchange();
  }

  /** The same, unless large mappings and frequent calls make it dear. */
  exchangeIfCheap(): void {
    if (!this.current?.files.all.some(({ isShared, open }) => isShared && open.isOnHost)) return;
    const startedAt = now();
    if (this.paidAt > startedAt + CREDIT) return;
    this.exchange();
    this.paidAt = Math.max(this.paidAt, startedAt) + TIMES_THE_COST * (now() - startedAt);
  }

  /** Names code in the space that is in the machine. */
  addSymbols(source: SymbolSource): void {
    const tenant = this.tenant(this.current as AddressSpace);
    tenant.symbols = [...tenant.symbols, source];
    this.machine.runner.symbols.add(source);
  }

  private leave(): void {
    const tenant = this.current && this.tenants.get(this.current);
    if (!tenant) return;
    this.current?.files.store();
    tenant.saved = this.machine.core.memory.saveSpace();
  }

  private add(tenant: Tenant): AddressSpace {
    const space = this.newSpace();
    this.tenants.set(space, tenant);
    return space;
  }

  private tenant(space: AddressSpace): Tenant {
    return this.tenants.get(space) as Tenant;
  }
}
