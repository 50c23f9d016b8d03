import type { Host } from '../backend/wasm/host.js';
import type { Module } from '../backend/wasm/module/code.js';
import { SERVICES } from '../backend/wasm/services.js';
import type { WasmForm } from '../forms/form.js';
import type { FrontEnd } from '../frontend/front-end.js';
import { BLOCK, FORM, formRecord, PASTED_CODE } from '../runtime/records.js';
import { link } from './link.js';
import { createPaster, type Pasting } from './paster.js';
import { CALLED, type PasterQuestions } from './stencils.js';

/** The policy explains these. */
export interface BaselineRules {
  readonly instruction: number;
  readonly module: number;
  readonly first: number;
  readonly growth: number;
  readonly share: number;
  readonly maxSize: number;
  readonly countedFacts: number;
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

const NO_LOCALS: Module['locals'] = new Map();

/** Has guest functions pasted as they grow warm, and again as their other blocks do. */
export class Baseline {
  private readonly functions: Map<number, GuestFunction> = new Map();
  /** Functions that have earned their own price, and what they have earned beyond it towards a module. */
  private readonly waiting: Set<GuestFunction> = new Set();
  private surplus: number;
  private knownPaster: Pasting | undefined = undefined;
  /** The slots of the forms that the current module imports. */
  private imported: number[] = [];

  constructor(
    private readonly parts: FrontEnd,
    private readonly host: Host,
    private readonly rules: BaselineRules,
  ) {
    this.surplus = -rules.first;
  }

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
      own.enough = Math.ceil(blocks.visitsOf(block) * rules.share);
      own.price = rules.instruction * this.paster.choose(home, own.enough) * rules.growth ** Math.min(own.versions, 8);
      if (own.credit < own.price) return;
      waiting.add(own);
    }
    this.surplus += earned;
    if (this.surplus >= rules.module) this.pasteWaiting();
  }

  /** Drops the code that holds a block, if any does. */
  drop(block: number): void {
    const { blocks } = this.parts;
    const slot = blocks.get(block, BLOCK.baseline);
    if (slot === 0) return;
    const own = this.functions.get(blocks.get(block, BLOCK.home)) as GuestFunction;
    own.slots = own.slots.filter((other) => other !== slot);
    this.release(own, slot);
  }

  private get paster(): Pasting {
    if (this.knownPaster) return this.knownPaster;
    const { host } = this;
    const { cpu, blocks, binder, keys, generalities } = this.parts;
    const answers: PasterQuestions = {
      link(slot, block) {
        // A profiler's gauge has no form.
        const stencil = (binder.forms[slot] as WasmForm | undefined)?.stencil;
        const copies = keys.modeOf(blocks.get(block, BLOCK.key)).vl / 128;
        return stencil
          ? link(typeof stencil === 'string' ? JSON.parse(stencil) : stencil, copies, host.resolve, blocks)
          : CALLED;
      },
      importOf: (slot) => {
        const index = SERVICES.length + this.imported.push(slot) - 1;
        blocks.set(formRecord(slot), FORM.importIndex, index);
        return index;
      },
      keepsMissing: (pc) => generalities.at(pc).located === true,
    };
    this.knownPaster = host.compiled<Pasting>('paster', answers) ?? createPaster(cpu, blocks, answers);
    return this.knownPaster;
  }

  private release({ home }: GuestFunction, slot: number): void {
    this.paster.release(home, slot);
    this.host.release(slot);
  }

  private pasteWaiting(): void {
    const { host, paster, rules } = this;
    const { blocks, cpu, counts } = this.parts;
    const slots: number[] = [];
    const modules: Module[] = [];
    const imports = SERVICES.slice();
    for (const own of this.waiting) {
      counts.pasted += paster.choose(own.home, own.enough);
      for (const slot of own.slots.splice(0)) this.release(own, slot);
      own.credit = 0;
      own.versions++;
      paster.sort();
      while (paster.cut(rules.maxSize)) {
        const slot = host.install(null);
        const size = paster.paste(slot, rules.countedFacts, Math.max(rules.instruction, 1));
        const encoded = cpu.memory.arena.bytes.slice(PASTED_CODE, PASTED_CODE + size);
        modules.push({ name: 'baseline', locals: NO_LOCALS, body: [], encoded, imports, isForModules: true });
        slots.push(slot);
        own.slots.push(slot);
      }
    }
    this.waiting.clear();
    this.surplus = 0;
    if (modules.length === 0) return;
    const forms: WebAssembly.ModuleImports = {};
    for (const slot of this.imported.splice(0)) {
      imports.push(String(slot));
      forms[slot] = host.table.get(slot);
      blocks.set(formRecord(slot), FORM.importIndex, 0);
    }
    const code = host.compile(modules, forms);
    for (let index = 0; index < slots.length; index++) host.table.set(slots[index], code.get(index));
  }
}
