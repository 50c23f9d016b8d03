import { alignDown, PAGE_SIZE, pageOf } from '../src/core/addresses.js';
import type { Cpu } from '../src/core/cpu.js';
import type { Feature } from '../src/core/features.js';
import { Trap } from '../src/core/trap.js';
import { isMarker } from '../src/isa/classes.js';
import { decode } from '../src/isa/decode.js';
import type { Instruction } from '../src/isa/instruction.js';
import { isMovprfx, prefixProblem } from '../src/isa/movprfx.js';
import { allows, legalStates } from '../src/isa/states.js';
import { requirementsOf } from '../src/isa/streaming.js';
import { handlerOf } from './handlers.js';
import type { Handler } from './semantics.js';

const NOP = 0xd503201f;

/** Nothing if the word is undefined on a CPU with these features, in all of SME's states. */
export function decodeFor(word: number, features: ReadonlySet<Feature>): Instruction | undefined {
  const decoded = decode(isMarker(word) ? NOP : word);
  return decoded && legalStates(requirementsOf(decoded), features) !== 0 ? decoded : undefined;
}

/** The word at one address, decoded. */
export class Site {
  /** Nothing if the word is undefined on this CPU. */
  readonly instruction: Instruction | undefined;
  readonly handler: Handler | undefined;
  /** A bit for each value of SVCR with which it can run. */
  readonly states: number;
  /** For a MOVPRFX, the rule that it breaks together with the next instruction. */
  brokenRule: string | undefined = undefined;
  /** Whether the interpreter's owner has something to do before this instruction. */
  isIntercepted = false;
  /** Whether it mostly accesses devices, how often in a row it has done otherwise, and how often would settle that. */
  isForDevices = false;
  surprises = 0;
  patience = 8;

  constructor(
    readonly word: number,
    features: ReadonlySet<Feature>,
  ) {
    this.instruction = decodeFor(word, features);
    this.handler = this.instruction && handlerOf(this.instruction);
    this.states = this.instruction ? legalStates(requirementsOf(this.instruction), features) : 0;
  }
}

type SitePage = (Site | undefined)[];

/** Fetches, decodes and executes one instruction at a time, and keeps what it has decoded. */
export class Interpreter {
  private readonly pages = new Map<number, SitePage>();
  private pageStart = -PAGE_SIZE;
  private page: SitePage = [];

  constructor(
    private readonly cpu: Cpu,
    private readonly intercepts: (pc: number) => boolean = () => false,
  ) {}

  /** Nothing if the address cannot be fetched from. */
  siteAt(pc: number): Site | undefined {
    const offset = pc - this.pageStart;
    const isOnPage = offset >= 0 && offset < PAGE_SIZE && (offset & 3) === 0;
    return (isOnPage && this.page[offset >> 2]) || this.findSite(pc);
  }

  /** The same if the address has been decoded already, and otherwise nothing. */
  knownSite(pc: number): Site | undefined {
    const start = pageOf(pc);
    const page = start === this.pageStart ? this.page : this.pages.get(start);
    return (pc & 3) === 0 ? page?.[(pc - start) >> 2] : undefined;
  }

  /** Executes the instruction at the pc and moves on, or throws a `Trap` with nothing changed. */
  execute(site: Site | undefined = this.siteAt(this.cpu.pc)): void {
    const { cpu } = this;
    if (!site) throw this.fetchFault();
    if (!site.instruction || !site.handler || !allows(site.states, cpu.svcr)) throw new Trap({ kind: 'undefined' });
    cpu.nextPc = cpu.pc + 4;
    site.handler(cpu, site.instruction);
    cpu.pc = cpu.nextPc;
  }

  /** Drops what was decoded in a range. */
  forget(start: number, end: number): void {
    this.forEachSite(start, end, (_site, pc, page) => {
      page[(pc % PAGE_SIZE) >> 2] = undefined;
    });
  }

  /** Visits what has been decoded in a range. */
  forEachSite(start: number, end: number, visit: (site: Site, pc: number, page: SitePage) => void): void {
    const isShort = end - start <= PAGE_SIZE;
    for (const pageStart of isShort ? new Set([alignDown(start), alignDown(end - 1)]) : this.pages.keys()) {
      const page = this.pages.get(pageStart);
      const last = Math.min(end, pageStart + PAGE_SIZE);
      for (let pc = Math.max(alignDown(start, 4), pageStart); page && pc < last; pc += 4) {
        const site = page[(pc - pageStart) >> 2];
        if (site) visit(site, pc, page);
      }
    }
  }

  private findSite(pc: number): Site | undefined {
    const pageStart = alignDown(pc);
    const index = (pc - pageStart) / 4;
    let page = this.pages.get(pageStart);
    const site = page?.[index] ?? this.decodeSite(pc);
    if (!site) return undefined;
    if (!page) {
      page = new Array<Site | undefined>(PAGE_SIZE / 4).fill(undefined);
      this.pages.set(pageStart, page);
    }
    page[index] = site;
    this.page = page;
    this.pageStart = pageStart;
    return site;
  }

  private decodeSite(pc: number): Site | undefined {
    const { memory, features } = this.cpu;
    const word = memory.fetch(pc);
    if (word === undefined) return undefined;
    const site = new Site(word, features);
    site.isIntercepted = this.intercepts(pc);
    if (site.instruction && isMovprfx(word)) {
      // If the next word cannot be fetched, it faults in its own turn.
      const next = memory.fetch(pc + 4);
      site.brokenRule = next === undefined ? undefined : prefixProblem(site.instruction, decode(next));
    }
    return site;
  }

  private fetchFault(): Trap {
    const { pc, fullPc, memory } = this.cpu;
    const cause = fullPc % 4n !== 0n ? 'misaligned' : memory.space.ranges.at(pc) ? 'protected' : 'unmapped';
    return new Trap({ kind: 'fault', address: fullPc, access: 'execute', cause });
  }
}
