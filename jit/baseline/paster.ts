// Makes baseline code in one pass, with no IR: it pastes the stencil of each instruction, and joins the blocks up.
import type { Host } from '../backend/wasm/host.js';
import { encodeFragment } from '../backend/wasm/module/binary.js';
import { type Code, code, encoded, getLocal, go, i32, type Module, setLocal } from '../backend/wasm/module/code.js';
import { findingTarget, read } from '../backend/wasm/records.js';
import { SERVICES } from '../backend/wasm/services.js';
import { storeWord } from '../backend/wasm/symbols.js';
import type { Blocks } from '../cache/blocks.js';
import type { Generalities } from '../cache/generalities.js';
import type { ModeKeys } from '../cache/mode-keys.js';
import { HOLES, type WasmForm } from '../forms/form.js';
import type { Binder } from '../frontend/binder.js';
import {
  BLOCK,
  BLOCK_SHIFT,
  ENDINGS,
  LENGTH_BITS,
  MAX_BLOCK_LENGTH,
  MODE_FIELD_MASK,
  MODE_KEYS,
  OUTCOMES,
  SIZE_BITS,
  SIZE_MASK,
  STOP_INDEX,
  STOPS,
} from '../runtime/records.js';
import { BUDGET_LEFT } from '../runtime/scratch.js';
import type { Layout, Member } from './layout.js';
import { ARGUMENT, AT, LEFT, type Linked, LOCALS, link, OPS, STOP, Writer } from './writer.js';

/** A larger stencil is called, and not copied. */
const MAX_PASTED_BYTES = 320;
/** More than the code round any one instruction or block takes. */
const SPARE_BYTES = 2048;
const CALL_SERVICE = SERVICES.indexOf('call');

/** The labels round all the blocks, from the outermost in. `DISPATCH` is a loop, which goes to the entry in `at`. */
const [LEAVE, DECLINED, DISPATCH, TABLE_JUMP] = [0, 1, 2, 3];

export interface PasterParts {
  readonly blocks: Blocks;
  readonly keys: ModeKeys;
  readonly binder: Binder;
  readonly generalities: Generalities;
  readonly host: Host;
  /** Whether a block's visits must be counted, since it may earn a region. */
  isCounted(block: number): boolean;
}

/** Finds the block for a jump through a register, and leaves unless it is in the code of the slot that is on the stack. */
const tableJump = (): Code[] => [
  code('local.set', [], 'argument'),
  ...findingTarget('at', 'leave'),
  setLocal('stop', getLocal('at')),
  go('leave', code('i32.ne', [read(getLocal('at'), BLOCK.baseline), getLocal('argument')])),
  go('leave', code('i32.eqz', [read(getLocal('at'), BLOCK.baselineReserve)])),
  setLocal('at', read(getLocal('at'), BLOCK.entry)),
];

/** Makes a stop of the block and the index in `at`. A block is paid for as it starts, so that is given back. */
function declining(): Code[] {
  const [at, stop, left] = ['at', 'stop', 'left'].map(getLocal);
  return [
    setLocal('stop', code('i32.shl', [code('i32.shr_u', [at, i32(LENGTH_BITS)]), i32(BLOCK_SHIFT)])),
    storeWord(STOP_INDEX, code('i32.and', [at, i32(MAX_BLOCK_LENGTH - 1)])),
    setLocal('left', code('i32.add', [left, read(stop, BLOCK.length)])),
    setLocal('stop', code('i32.add', [stop, i32(STOPS.declined)])),
  ];
}

/** Code that every function has. Its one label is given as that of a failure. */
function fixedStencil(body: Code[]): Linked {
  const holes: number[] = [];
  const { bytes } = encodeFragment({ locals: LOCALS, body, imports: [] }, ({ offset }, at) =>
    holes.push(at, HOLES.failed, offset),
  );
  return { bytes, holes, reads: [], writes: [], mayFail: true };
}

export class Paster {
  private readonly out: Writer;
  private readonly words: Int32Array;
  private readonly tableJump: Linked = fixedStencil(tableJump());
  private readonly declining: Linked = fixedStencil(declining());
  /** By the slots of their forms. One that is to be called has `null`. */
  private readonly stencils: Map<number, Linked | null> = new Map();
  /** For the current module: the index of each form that it imports, by slot. */
  private imports: Map<number, number> = new Map();
  /** For the current function, by rank: the label that leads forward to a member, and the registers held there. */
  private labels: number[] = [];
  private held: number[] = [];
  private layout!: Layout;
  /** The head of the loop that is open, if one is, and that loop's label. */
  private loop: Member | undefined = undefined;
  private loopLabel = 0;

  constructor(private readonly parts: PasterParts) {
    this.words = parts.blocks.words;
    this.out = new Writer(this.words);
  }

  /** Makes one module. Each function takes the block to enter it at, and gives one of `STOPS`. */
  paste(pieces: readonly { readonly layout: Layout; readonly slot: number }[]): WebAssembly.Table {
    const { host } = this.parts;
    this.imports = new Map();
    const bodies = pieces.map(({ layout, slot }) => this.function(layout, slot));
    const forms = Object.fromEntries([...this.imports.keys()].map((slot) => [slot, host.table.get(slot)]));
    const imports = [...SERVICES, ...[...this.imports.keys()].map(String)];
    const moduleOf = (bytes: Uint8Array): Module => ({
      name: 'baseline',
      locals: LOCALS,
      body: [encoded(bytes)],
      imports,
      isForModules: true,
    });
    return host.compile(bodies.map(moduleOf), forms);
  }

  private function(layout: Layout, slot: number): Uint8Array {
    const { out } = this;
    const { members } = layout;
    this.layout = layout;
    this.labels = [];
    this.held = members.map(({ entry }) => (entry < 0 ? -1 : 0));
    out.reserve(SPARE_BYTES + 16 * members.length);
    out.load(BUDGET_LEFT).set(LEFT);
    out
      .get(ARGUMENT)
      .access(OPS.i32Load, 4 * BLOCK.entry)
      .set(AT);
    for (const kind of [OPS.block, OPS.block, OPS.loop, OPS.block]) out.open(kind);
    this.openLabels(0, members.length - 1);
    const entries = members.filter(({ entry }) => entry >= 0);
    this.search(entries, 0, entries.length);
    for (const member of members) this.member(member);
    out.reserve(SPARE_BYTES);
    out.close();
    out.constant(slot).paste(this.tableJump, 0, 0, LEAVE);
    out.branch(OPS.br, DISPATCH).close();
    out.close();
    out.paste(this.declining, 0, 0, LEAVE);
    out.close();
    out.constant(0).get(LEFT).access(OPS.i32Store, BUDGET_LEFT).get(STOP);
    return out.take();
  }

  /** Goes to the entry in `at`. Hosts predict a few comparisons better than one jump through a table. */
  private search(entries: readonly Member[], first: number, end: number): void {
    const { out, labels } = this;
    if (end - first === 1) {
      out.branch(OPS.br, labels[entries[first].rank]);
      return;
    }
    const middle = (first + end) >> 1;
    out.get(AT).constant(middle).op(OPS.i32LtS).open(OPS.if);
    this.search(entries, first, middle);
    out.close();
    this.search(entries, middle, end);
  }

  /** A branch forward leaves a label that ends just before its target. Those within a loop are opened within it. */
  private openLabels(first: number, last: number): void {
    const { members } = this.layout;
    const ranks: number[] = [];
    for (let rank = first; rank <= last; rank = Math.max(rank, members[rank].loopEnd) + 1) ranks.push(rank);
    for (const rank of ranks.reverse()) this.labels[rank] = this.out.open(OPS.block);
  }

  private member(member: Member): void {
    const { out } = this;
    const { block, rank, loopEnd } = member;
    out.reserve(SPARE_BYTES + 2 * Math.max(loopEnd - rank, 0));
    out.close();
    out.held = this.held[rank];
    if (loopEnd >= 0) {
      out.hold(this.registersReadIn(rank, loopEnd));
      this.held[rank] = out.held;
      [this.loop, this.loopLabel] = [member, out.open(OPS.loop)];
      this.openLabels(rank + 1, loopEnd);
    }
    this.checks(member);
    out.get(LEFT).constant(-this.parts.blocks.get(block, BLOCK.length)).op(OPS.i32Add).set(LEFT);
    this.body(member);
    if (this.loop?.loopEnd !== rank) return;
    out.close();
    this.loop = undefined;
  }

  /** Leaves a block to the driver if the budget is short, the mode is another, or the dispatcher wants to see it. */
  private checks(member: Member): void {
    const { out } = this;
    const { blocks, isCounted } = this.parts;
    const { block, entry, reserve } = member;
    const key = blocks.get(block, BLOCK.key);
    const counts = isCounted(block);
    if (entry >= 0 || counts) out.constant(block).set(STOP);
    if (entry >= 0) out.get(LEFT).constant(reserve).op(OPS.i32LtS).branch(OPS.brIf, LEAVE);
    if (key !== 0) {
      out
        .load(MODE_KEYS + 4 * (key & MODE_FIELD_MASK))
        .constant(key)
        .op(OPS.i32Ne)
        .open(OPS.if);
      const other = blocks.get(block, BLOCK.otherMode);
      this.goTo(member, this.layout.byBlock.has(other) ? other : -block, false);
      out.close();
    }
    if (!counts) return;
    const countdown = block + 4 * BLOCK.countdown;
    out.load(countdown).op(OPS.localTee).op(AT).op(OPS.i32Eqz).branch(OPS.brIf, LEAVE);
    out.constant(0).get(AT).constant(-1).op(OPS.i32Add).access(OPS.i32Store, countdown);
  }

  private body(member: Member): void {
    const { out } = this;
    const { blocks } = this.parts;
    const { block } = member;
    const ending = blocks.get(block, BLOCK.ending);
    const [taken, next] = [blocks.get(block, BLOCK.taken), blocks.get(block, BLOCK.next)];
    if (ending === ENDINGS.conditionalJump) {
      // A branch within the function goes straight to its label, unless something must be done on the way.
      const target = this.layout.byBlock.get(taken);
      const isForward = target !== undefined && target.rank > member.rank;
      const label = isForward ? this.labels[target.rank] : out.open(OPS.block) + 1;
      if (!isForward) out.open(OPS.block);
      this.instructions(block, label);
      if (isForward) this.held[target.rank] &= out.held;
      else {
        out.branch(OPS.br, label - 1).close();
        this.goTo(member, taken, false);
        out.close();
      }
    } else this.instructions(block, LEAVE);
    if (ending < ENDINGS.call) this.goTo(member, next, true);
    else if (ending <= ENDINGS.indirectCall) this.call(member);
    else
      out
        .constant(block + STOPS.lost)
        .set(STOP)
        .branch(OPS.br, ending === ENDINGS.return ? LEAVE : TABLE_JUMP);
  }

  private call(member: Member): void {
    const { out } = this;
    out.constant(0).get(LEFT).access(OPS.i32Store, BUDGET_LEFT);
    out.constant(member.block).call(CALL_SERVICE).set(STOP);
    out.load(BUDGET_LEFT).set(LEFT).get(STOP).branch(OPS.brIf, LEAVE);
    out.held = 0;
    this.goTo(member, this.parts.blocks.get(member.block, BLOCK.returnSite), true);
  }

  /** A block that is negated is left to the driver, even if it is a member. */
  private goTo(from: Member, block: number, mayFallThrough: boolean): void {
    const { out, loop } = this;
    const target = this.layout.byBlock.get(block);
    if (!target) out.constant(Math.abs(block)).set(STOP).branch(OPS.br, LEAVE);
    else if (target.rank > from.rank) {
      this.held[target.rank] &= out.held;
      if (!mayFallThrough || target.rank !== from.rank + 1) out.branch(OPS.br, this.labels[target.rank]);
    } else if (target === loop) {
      const { held } = out;
      out.hold(this.held[loop.rank]);
      out.branch(OPS.br, this.loopLabel).held = held;
    } else out.constant(target.entry).set(AT).branch(OPS.br, DISPATCH);
  }

  private instructions(block: number, taken: number): void {
    const { out, words } = this;
    const { blocks, generalities } = this.parts;
    const [pc, length] = [blocks.pcOf(block), blocks.get(block, BLOCK.length)];
    for (let index = 0, closure = blocks.get(block, BLOCK.closures) >> 2; index < length; index++) {
      const slot = words[closure] >> SIZE_BITS;
      const stencil = this.stencilOf(slot, block);
      const mayFail = stencil === null || stencil.mayFail;
      out.reserve(SPARE_BYTES);
      if (mayFail) out.constant(((block >> BLOCK_SHIFT) << LENGTH_BITS) | index).set(AT);
      if (stencil && !(mayFail && generalities.at(pc + 4 * index).located))
        out.paste(stencil, closure + 1, taken, DECLINED);
      else this.callForm(slot, closure + 1, index === length - 1 ? taken : LEAVE);
      closure += (words[closure] & SIZE_MASK) >> 2;
    }
  }

  /** `taken` is `LEAVE` for a form that is no conditional branch. */
  private callForm(slot: number, operands: number, taken: number): void {
    const { out, imports } = this;
    if (!imports.has(slot)) imports.set(slot, SERVICES.length + imports.size);
    out.constant(4 * operands).call(imports.get(slot) as number);
    out.held = 0;
    if (taken !== LEAVE) out.op(OPS.localTee).op(STOP).constant(OUTCOMES.taken).op(OPS.i32GtU);
    out.branch(OPS.brIf, DECLINED);
    if (taken !== LEAVE) out.get(STOP).branch(OPS.brIf, taken);
  }

  /** The registers that a loop reads before it writes them. None, if it calls a form, since a call keeps none. */
  private registersReadIn(first: number, last: number): number {
    const { out, words } = this;
    const { blocks } = this.parts;
    let [read, written] = [0, 0];
    for (const { block } of this.layout.members.slice(first, last + 1)) {
      let closure = blocks.get(block, BLOCK.closures) >> 2;
      for (let left = blocks.get(block, BLOCK.length); left > 0; left--) {
        const stencil = this.stencilOf(words[closure] >> SIZE_BITS, block);
        if (!stencil) return 0;
        read |= out.setOf(stencil.reads, closure + 1) & ~written;
        written |= out.setOf(stencil.writes, closure + 1);
        closure += (words[closure] & SIZE_MASK) >> 2;
      }
    }
    return read;
  }

  private stencilOf(slot: number, block: number): Linked | null {
    let linked = this.stencils.get(slot);
    if (linked === undefined) {
      const { binder, host, keys, blocks } = this.parts;
      const { stencil: given } = binder.forms[slot] as WasmForm;
      const stencil = typeof given === 'string' ? JSON.parse(given) : given;
      linked = stencil ? link(stencil, keys.modeOf(blocks.get(block, BLOCK.key)).vl / 128, host.resolve) : null;
      if (linked && linked.bytes.length > MAX_PASTED_BYTES) linked = null;
      this.stencils.set(slot, linked);
    }
    return linked;
  }
}

export const createPaster = (parts: PasterParts): Paster => new Paster(parts);
