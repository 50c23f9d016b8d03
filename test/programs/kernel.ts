// A random function of two nested loops, with branches and calls in them.
import type { Random } from '../../scripts/evidence/random.js';
import { FORMATS, SPARES, X } from './conventions.js';
import { type Dialect, drawInstruction, type Group } from './instructions.js';

export interface Style extends Dialect {
  readonly groups: readonly Group[];
  readonly usesSve: boolean;
  /** A tiny kernel is quick enough for the interpreter to make tens of thousands of passes. */
  readonly isTiny: boolean;
}

const MIXES: Group[][] = [
  ['scalar'],
  ['scalar', 'float', 'advsimd'],
  ['exact float', 'exact advsimd', 'scalar'],
  ['sve integer', 'sve memory', 'sve2'],
  ['sve memory', 'scalar'],
  ['sve float'],
  ['sve exact float', 'sve memory'],
  ['scalar', 'float', 'advsimd', 'sve integer', 'sve float', 'sve memory'],
];
const TINY_MIXES: Group[][] = [['exact float'], ['exact float'], ['exact advsimd'], ['sve exact float']];

/** Only where the loop's own predicate is not among them can they stay all true. */
const GOVERNORS = [['p2'], ['p1', 'p2'], ['p0'], ['p0', 'p1', 'p2', 'p3']];

const hasSve = (groups: readonly Group[]): boolean => groups.some((group) => group.startsWith('sve'));

export function drawStyle(random: Random, isTiny: boolean, needsSve: boolean): Style {
  const groups = random.pick((isTiny ? TINY_MIXES : MIXES).filter((mix) => !needsSve || hasSve(mix)));
  const format = isTiny ? 'd' : random.pick(['h', 's', 's', 'd'] as const);
  return { groups, format, governors: isTiny ? ['p2'] : random.pick(GOVERNORS), usesSve: hasSve(groups), isTiny };
}

/** As many as the bits of `targets` can choose from. */
const LEAVES = 4;

class KernelWriter {
  #labels = 0;

  constructor(
    private readonly random: Random,
    private readonly style: Style,
    private readonly mostStatements: number,
  ) {}

  write(): string[] {
    const { random } = this;
    const { format, governors, usesSve, isTiny } = this.style;
    const { shift, memory } = FORMATS[format];
    const load = (n: number): string => `ld1${memory} z${n}.${format}, ${random.pick(governors)}/z`;
    const indexed = `[x21, x17, lsl #${shift}]`;
    const loads = usesSve ? `${load(0)}, ${indexed}; ${load(1)}, [x23]` : `ldr ${format}0, ${indexed}; ldr q1, [x23]`;
    const whileBelow = `whilelo p0.${format}, x17, x16`;
    const step = usesSve ? `inc${memory} x17; ${whileBelow}` : 'add x17, x17, #1';
    return [
      'kernel: str x30, [sp, #-16]!',
      `add x19, ${X.arena}, ${X.input}; add x20, ${X.arena}, ${X.output}`,
      // However large the first index is, these bases lead back to the data.
      `sub x21, x19, ${X.first}, lsl #${shift}; sub x22, x20, ${X.first}, lsl #${shift}`,
      `outer: mov x17, ${X.first}; add x16, x17, ${X.count}; mov x23, x19; mov x24, x20`,
      ...(usesSve ? [`ptrue p1.b; ${whileBelow}`] : []),
      ...(isTiny ? [this.#indirectCall()] : this.#statements(random.below(3), 0)),
      `inner: ${loads}`,
      `patched: ${this.#word()}`,
      ...(isTiny ? [this.#product()] : this.#body()),
      `sub ${X.countdown}, ${X.countdown}, #1; sub ${X.passes}, ${X.passes}, #1`,
      ...this.#ending(step),
      'b outer',
      'done: ldr x30, [sp], #16; ret',
      `leaves: ${Array.from({ length: LEAVES }, (_, n) => `b leaf${n}`).join('; ')}`,
      ...Array.from({ length: LEAVES }, (_, n) => `leaf${n}: ${this.#instruction()}; ret`),
      `spares: ${Array.from({ length: SPARES }, () => this.#word()).join('; ')}`,
    ];
  }

  #product(): string {
    return this.style.usesSve ? 'fmul z6.d, z0.d, z1.d; str z6, [x24]' : 'fmul d6, d0, d1; str d6, [x24]';
  }

  /** A tiny kernel's inner loop is one block, so that nothing but that block's own region takes it to the dispatcher. */
  #ending(step: string): string[] {
    const { isTiny, usesSve } = this.style;
    const chores = [`cbnz ${X.countdown}, 1f; blr ${X.habit}`, `1: cbz ${X.passes}, done`];
    if (!isTiny && this.random.oneIn(2)) {
      return [...chores, `${step}; ${usesSve ? 'b.first' : 'cmp x17, x16; b.lo'} inner`];
    }
    const goesOn = `cmp x17, x16; ccmp ${X.countdown}, #0, #4, lo; ccmp ${X.passes}, #0, #4, ne`;
    return [`${step}; ${goesOn}; b.ne inner`, ...chores];
  }

  #body(): string[] {
    const { random } = this;
    return [
      `ldr x${random.below(8)}, [x23, #8]`,
      ...this.#statements(random.between(2, this.mostStatements), 0),
      `add x23, x23, #8; add x24, x24, #${random.pick([4, 8, 16])}`,
    ];
  }

  #statements(count: number, depth: number): string[] {
    return Array.from({ length: count }, () => this.#statement(depth)).flat();
  }

  #statement(depth: number): string[] {
    const { random } = this;
    if (depth > 1 || !random.oneIn(4)) return [this.#instruction()];
    const label = `label${this.#labels++}`;
    const nested = (): string[] => this.#statements(random.between(1, 3), depth + 1);
    const skip = (branch: string): string[] => [`${branch} ${label}`, ...nested(), `${label}:`];
    const shapes = [
      () => skip(random.pick(['b.lt', 'b.ne', 'b.hi', `tbz x${random.below(8)}, #3,`])),
      () => skip(`tst x17, ${X.targets}; ${random.pick(['b.eq', 'b.ne'])}`),
      () => [`bl leaf${random.below(LEAVES)}`],
      () => [this.#indirectCall()],
      () => [`${this.#target()}; adr x30, ${label}; br x9`, `${label}:`],
      // There is one counter for such loops, so they do not nest.
      ...(depth > 0 ? [] : [() => ['mov x11, #3', `${label}:`, ...nested(), `subs x11, x11, #1; b.ne ${label}`]]),
    ];
    return random.pick(shapes)();
  }

  #target(): string {
    return `and x8, ${X.passes}, ${X.targets}; adr x9, leaves; add x9, x9, x8, lsl #2`;
  }

  #indirectCall(): string {
    return `${this.#target()}; blr x9`;
  }

  /** A later pass would overwrite a wrong result, so some are added up. */
  #instruction(): string {
    const text = this.#draw();
    const [, bank, n] = text.match(/\b([wxhsdqvz])(\d+)\b[^;]*$/) ?? [];
    if (!bank || this.style.isTiny || this.random.oneIn(2)) return text;
    if ('wx'.includes(bank)) return `${text}; add x10, x${n}, x10, lsl #1; eor x10, x10, x10, lsr #29`;
    return `${text}; ${this.style.usesSve ? `add z15.d, z15.d, z${n}.d` : `add v15.2d, v15.2d, v${n}.2d`}`;
  }

  #word(): string {
    const text = this.#draw();
    return text.includes(';') ? this.#word() : text;
  }

  #draw(): string {
    return drawInstruction(this.random, this.random.pick(this.style.groups), this.style);
  }
}

export const drawKernel = (random: Random, style: Style, mostStatements: number): string[] =>
  new KernelWriter(random, style, mostStatements).write();
