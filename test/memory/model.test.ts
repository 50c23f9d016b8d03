// Random steps on several address spaces, in a buffer that is too small for them, against maps of plain pages.
import { expect, it } from 'vitest';
import { Random } from '../../scripts/evidence/random.js';
import { rightsBits } from '../../src/core/addresses.js';
import { Backing } from '../../src/core/memory/backing.js';
import { restoreImage, takeImage } from '../../src/core/memory/image.js';
import { Memory } from '../../src/core/memory/memory.js';
import { rangeOf } from '../../src/core/memory/range.js';
import { pin } from '../../src/core/memory/views.js';
import { Trap } from '../../src/core/trap.js';
import { SCALE, SEED } from '../evidence/compare.js';
import { PAGE } from '../support/machine.js';

/** Each straddles two chunks. They share entries of the TLB, and one straddles 4 GiB. */
const BASES = [0, 2 ** 32, 2 ** 40].map((base) => base + 13 * PAGE).concat(2 ** 33 - 3 * PAGE);
const PAGES = 6;
const FILE_PAGES = 20;

interface Page {
  rights: string;
  /** A private page of the file has none until it is written. */
  bytes?: Uint8Array;
  filePage?: number;
  isShared?: boolean;
}

class Model {
  readonly memory = new Memory(64 * PAGE);
  readonly file = new Backing(this.memory.pool);
  readonly fileBytes = Array.from({ length: FILE_PAGES }, () => new Uint8Array(PAGE));
  readonly processes = [{ space: this.memory.space, pages: new Map<number, Page>() }];
  current = this.processes[0];
  /** What has been fetched, and not reported as changed. */
  readonly code = new Map<number, number>();
  views: { process; address: number; array: Uint8Array }[] = [];
  watch?: { start: number; remove: () => void };
  saved?: { process; image; pages: Map<number, Page> };

  constructor() {
    this.file.hold(1);
    this.memory.pool.code.onChange = (start, end) => {
      for (const address of this.code.keys()) if (start <= address && address < end) this.code.delete(address);
    };
  }

  pageAt = (address: number) => this.current.pages.get(Math.floor(address / PAGE));
  bytesOf = (page: Page) => page.bytes ?? this.fileBytes[page.filePage];
  allows = (address: number, size: number, right: string) =>
    [address, address + size - 1].every((at) => this.pageAt(at)?.rights.includes(right));

  valueAt(address: number, size: number) {
    let value = 0n;
    for (let at = address + size - 1; at >= address; at--)
      value = (value << 8n) | BigInt(this.bytesOf(this.pageAt(at))[at % PAGE]);
    return value;
  }

  own(page: Page) {
    if (!page.isShared) page.bytes ??= this.bytesOf(page).slice();
    return this.bytesOf(page);
  }

  write(address: number, bytes: Uint8Array) {
    for (const [index, byte] of bytes.entries())
      this.own(this.pageAt(address + index))[(address + index) % PAGE] = byte;
  }

  /** An access that spans a private copy and the file's page beside it may make a copy of that too. */
  follow(address: number) {
    for (const at of [address, address + 7]) {
      const page = this.pageAt(at);
      if (page && this.current.space.own.owns(at)) this.own(page);
    }
  }

  forgetViews(isGone: (view) => boolean) {
    this.views = this.views.filter((view) => view.process !== this.current || !isGone(view));
  }
}

const copyOf = (pages: Map<number, Page>) =>
  new Map(Array.from(pages, ([number, page]) => [number, { ...page, bytes: page.bytes?.slice() }]));

function draw(random: Random) {
  const start = random.pick(BASES) + PAGE * random.below(PAGES);
  const size = PAGE * random.between(1, 3);
  return {
    start,
    size,
    numbers: Array.from({ length: size / PAGE }, (_, index) => start / PAGE + index),
    address: start + random.pick([0, 4, PAGE - 8, PAGE - 4]),
    rights: random.pick(['', 'r', 'rw', 'rw', 'rx', 'rwx', 'rwx', 'rwx']),
    value: random.bits(64),
    filePage: 12 + random.below(5),
    random,
  };
}

const littleEndian = (value: bigint) => new Uint8Array(BigUint64Array.of(value).buffer);

const STEPS: Record<string, (model: Model, drawn: ReturnType<typeof draw>) => unknown> = {
  map({ current: { space, pages } }, { start, size, numbers, rights }) {
    if (numbers.some((n) => pages.has(n)))
      return expect(() => space.map(start, size, rights)).toThrow('already mapped');
    space.map(start, size, rights);
    for (const n of numbers) pages.set(n, { rights, bytes: new Uint8Array(PAGE) });
  },
  mapFile(model, drawn) {
    const { start, size, numbers, rights, filePage, random } = drawn;
    const isShared = random.oneIn(2);
    STEPS.unmap(model, drawn);
    const kind = { file: model.file, shift: filePage * PAGE - start, isShared, isLazy: true };
    model.current.space.add(rangeOf(start, start + size, rightsBits(rights), kind));
    for (const [index, n] of numbers.entries())
      model.current.pages.set(n, { rights, filePage: filePage + index, isShared });
  },
  unmap(model, { start, size, numbers }) {
    model.current.space.unmap(start, size);
    for (const n of numbers) model.current.pages.delete(n);
    model.forgetViews(({ address }) => start < address + 8 && address < start + size);
  },
  protect({ current: { space, pages } }, { start, size, numbers, rights }) {
    space.protect(start, size, rights);
    for (const n of numbers) Object.assign(pages.get(n) ?? {}, { rights });
  },
  discard(model, { start, size, numbers }) {
    if (model.views.length > 0) return;
    model.current.space.discard(start, start + size);
    for (const page of numbers.flatMap((n) => model.current.pages.get(n) ?? []))
      page.bytes = page.filePage === undefined ? new Uint8Array(PAGE) : undefined;
  },
  store(model, { address, value, random }) {
    const store = () => model.memory.store(BigInt(address) | (random.pick([0n, 0n, 0x5an]) << 56n), 8, value);
    if (model.allows(address, 8, 'w')) {
      store();
      model.write(address, littleEndian(value));
    } else expect(store).toThrow(Trap);
    model.follow(address);
  },
  write(model, { address, value }) {
    if (!model.allows(address, 8, '')) return;
    model.current.space.write(address, littleEndian(value));
    model.write(address, littleEndian(value));
  },
  fetch(model, { address }) {
    const word = model.memory.fetch(address);
    expect(word).toBe(model.allows(address, 4, 'x') ? Number(model.valueAt(address, 4)) : undefined);
    if (word !== undefined) model.code.set(address, word);
  },
  watch(model, { address }) {
    model.watch?.remove();
    model.watch = {
      start: address,
      remove: model.memory.watch({ start: address, end: address + 4, rights: 3, serial: 1 }),
    };
  },
  view(model, { address, value }) {
    const { current, memory } = model;
    if (!model.allows(address, 8, '') || [address, address + 7].some((at) => model.pageAt(at).isShared)) return;
    const place = pin(current.space, address, 8);
    model.follow(address);
    if (place === undefined) return;
    const array = memory.arena.bytes.subarray(place, place + 8);
    array.set(littleEndian(value));
    memory.pool.code.recheck(current.space, address, address + 8);
    model.write(address, array);
    model.views.push({ process: current, address, array });
  },
  fork({ current, processes }) {
    if (processes.length < 3) processes.push({ space: current.space.fork(), pages: copyOf(current.pages) });
  },
  enter(model, { random }) {
    model.current = random.pick(model.processes);
    model.memory.enter(model.current.space);
  },
  snapshot(model) {
    const { current } = model;
    if ([...current.pages.values()].some(({ isShared }) => isShared)) return;
    for (const page of current.pages.values()) model.own(page);
    model.saved = { process: current, image: takeImage(current.space), pages: copyOf(current.pages) };
  },
  restore(model) {
    if (!model.saved) return;
    restoreImage(model.current.space, model.saved.image);
    model.current.pages = copyOf(model.saved.pages);
    model.forgetViews(({ address }) => !model.allows(address, 8, ''));
  },
  /** Fills the buffer with another's pages. */
  crowd({ memory: { pool } }) {
    const other = new Backing(pool);
    for (let chunk = 0; chunk < 300; chunk++) other.write(new Uint8Array(8).fill(0xee), chunk * 0x10000 + 13 * PAGE);
    other.close();
  },
};
const KINDS = [...Object.keys(STEPS), 'map', 'map', 'map', 'store', 'store', 'store', 'fetch', 'fetch'];

function check(model: Model, address: number) {
  const { memory, current, code, watch } = model;
  for (const [at, word] of code) expect(model.allows(at, 4, 'x') && Number(model.valueAt(at, 4))).toBe(word);
  for (const { address: at, array } of model.views.filter(({ process }) => process === current))
    expect(array).toEqual(littleEndian(model.valueAt(at, 8)));
  for (const isWrite of [false, true]) {
    const place = memory.pool.tlb.find(address, 8, isWrite);
    if (place === 0) continue;
    const isBarred = [address, address + 4].some((at) => at === watch?.start || (isWrite && code.has(at)));
    expect(model.allows(address, 8, isWrite ? 'w' : 'r') && !isBarred).toBe(true);
    expect(memory.arena.view.getBigUint64(place, true)).toBe(model.valueAt(address, 8));
  }
  expect(memory.isPlain(BigInt(address), 8)).toBe(model.allows(address, 8, 'r'));
  if (model.allows(address, 8, 'r')) expect(memory.load(BigInt(address), 8)).toBe(model.valueAt(address, 8));
  model.follow(address);
  expect(current.space.usage.mapped).toBe(current.pages.size * PAGE);
}

it('agrees with plain pages, tells of every change to code, and never lets the TLB pass what it must not', () => {
  let hits = 0;
  for (let round = 0; round < 60 * SCALE; round++) {
    const [random, model] = [new Random(SEED, 'memory', round), new Model()];
    const addresses: number[] = [];
    for (let step = 0; step < 150; step++) {
      const drawn = draw(random);
      STEPS[random.pick(KINDS)](model, drawn);
      addresses.push(drawn.address);
      for (const address of [drawn.address, random.pick(addresses)]) {
        hits += Number(model.memory.pool.tlb.find(address, 8, false) !== 0);
        check(model, address);
      }
    }
    for (const { space } of model.processes) {
      space.unmap(0, 2 ** 48);
      expect([space.usage.charged, space.usage.resident, space.own.chunkCount]).toEqual([0, 0, 0]);
    }
    expect(model.memory.pool.windows.isEmpty).toBe(true);
  }
  expect(hits).toBeGreaterThan(500);
});
