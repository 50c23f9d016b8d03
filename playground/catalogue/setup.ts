import { letterOf } from '../lanes.js';
import { elementType, type Mention, mentionsIn, needsSme, split, usedBy, usesFp8 } from '../operands.js';
import { fillVector } from './vector-inputs.js';

const MEMORY_BYTES: Readonly<Record<string, number>> = { b: 1, h: 2, w: 4, d: 8 };

/** FPMR with the format E4M3 for both sources and the result, and no scaling. */
const E4M3 = '0x49';

const READS_FLAGS = /^(bc?\.|(adc|sbc|ngc)s? )|, (eq|ne|hs|lo|mi|pl|v[sc]|[gl][te]|ls|hi|al|nv)$/;

/** The instructions that give one instruction its inputs, at any vector length. */
export class Setup {
  readonly lines: string[] = [];
  /** The size of the numbers at the label `data`, if they are needed. */
  readonly dataBytes: number | undefined;
  readonly #counts = new Map<string, number>();
  readonly #mnemonic: string;
  readonly #operands: string;
  readonly #mentions: readonly Mention[];
  /** The size of the lanes that a predicate governs. */
  readonly #laneBytes: number;

  constructor(private readonly text: string) {
    [this.#mnemonic, this.#operands] = split(text);
    this.#mentions = mentionsIn(this.#operands);
    const sizes = this.#mentions.flatMap(({ elementBytes }) => elementBytes ?? []);
    const own = sizes.at(/addv$|mop[as]$/.test(this.#mnemonic) ? -1 : 0) ?? 1;
    this.#laneBytes = Math.min(8, /cvt/.test(this.#mnemonic) ? Math.max(1, ...sizes) : own);
    if (/\bdata\b|\[(?!\d|w)|^dc |^ic /.test(text)) this.dataBytes = this.#memoryBytes();
    if (text.includes('zt0')) this.dataBytes = 4;
    if (needsSme(text) || this.#mnemonic === 'smstop') this.#add('smstart');
    if (usesFp8(text)) this.#add(`mov x9, #${E4M3}`, 'msr fpmr, x9');
    if (/^(ld[fn]f|rdffr)/.test(text)) this.#add('setffr');
    const { inputs: read, results } = usedBy(text);
    // A prefetch reads nothing, but its example should show what it would.
    const inputs = this.#mentions.filter(
      ({ name }) => read.includes(name) || !results.includes(name) || name === 'zt0',
    );
    for (const mention of inputs) if (inputs.find(({ name }) => name === mention.name) === mention) this.#fill(mention);
    if (READS_FLAGS.test(text)) this.#add('cmp xzr, xzr');
  }

  /** Adds lines, and makes p7 all true for any that uses it. */
  #add(...lines: string[]): void {
    for (const line of lines) {
      const allTrue = `ptrue p7${/\.\w/.exec(line)}`;
      const isReady = this.lines.findLast((it) => it.startsWith('ptrue p7')) === allTrue;
      if (/\bp7\b/.test(line) && !isReady) this.lines.push(allTrue);
      if (!line.startsWith('index z31') || !this.lines.includes(line)) this.lines.push(line);
    }
  }

  #memoryBytes(): number {
    const letter = /^(?:ld|st|prf)\w*?([bhwd])$/.exec(this.#mnemonic.replace(/add$/, ''))?.[1];
    return MEMORY_BYTES[letter ?? ''] ?? { x: 8, w: 4 }[this.#operands[0]] ?? this.#laneBytes;
  }

  /** How many registers of a kind were filled before this one. */
  #nextOf(kind: string): number {
    const count = this.#counts.get(kind) ?? 0;
    this.#counts.set(kind, count + 1);
    return count;
  }

  #fill(mention: Mention): void {
    if (mention.name === 'za') this.#fillArray(mention);
    else if (mention.name === 'zt0') this.#add('adr x9, data + 64', 'ldr zt0, [x9]');
    else if (mention.isSelector) this.#add(`mov w${mention.name.slice(1)}, #1`);
    else if (mention.name[0] === 'x') this.#fillGeneral(mention);
    else if (mention.name[0] === 'p') this.#fillPredicate(mention);
    else if (mention.isAddress) this.#fillAddresses(mention);
    else this.#fillVector(mention);
  }

  /** ZA stays zero unless the instruction copies or clears it. Then each row has 10 more than the one before. */
  #fillArray({ operand, elementBytes = 1 }: Mention): void {
    if (operand === 0 && !/^(st|zero)/.test(this.#mnemonic)) return;
    const row = `z30.${letterOf(Math.min(elementBytes, 8))}`;
    this.#add(`index ${row}, #1, #1`, 'rdsvl x10, #1', 'fill: mov za0h.b[w15, 0], p7/m, z30.b');
    this.#add(`add ${row}, ${row}, #10`, 'add w15, w15, #1', 'cmp w15, w10', 'b.ne fill');
  }

  #fillGeneral({ name, isAddress }: Mention): void {
    const mnemonic = this.#mnemonic;
    const isBase = new RegExp(`\\[${name}\\b`).test(this.#operands) || /^[di]c$/.test(mnemonic);
    const order = this.#nextOf(isBase ? 'base' : 'general');
    if (/^(bl?r(a[ab]z?)?|ret)$/.test(mnemonic) && order === 0) this.#add(`adr ${name}, target`);
    else if (isBase) this.#add(`adr ${name}, data${order > 0 ? ` + ${64 * order}` : ''}`);
    else if (isAddress) this.#add(`mov ${name}, #${/lsl|xt/.test(this.#operands) ? 1 : this.dataBytes}`);
    else {
      const values = /^while[lrw]/.test(mnemonic) ? [2, 5] : /^while/.test(mnemonic) ? [5, 3] : [13, 5, 100];
      const scale = /^while(rw|wr)/.test(mnemonic) ? this.#laneBytes : 1;
      this.#add(`mov ${name}, #${values[order % values.length] * scale}`);
    }
  }

  /** A governing predicate has a hole in it, and the first other one is true from its third lane on. */
  #fillPredicate({ name, elementBytes }: Mention): void {
    const size = letterOf(Math.min(elementBytes ?? this.#laneBytes, 8));
    const compare = (test: string, lane: number): void =>
      this.#add(`index z31.${size}, #0, #1`, `cmp${test} ${name}.${size}, p7/z, z31.${size}, #${lane}`);
    if (this.#operands.includes(`pn${name.slice(1)}`)) this.#add(`ptrue pn${name.slice(1)}.${size}`);
    else if (!elementBytes) compare('ne', size === 'd' ? 1 : 2);
    else if (this.#nextOf('predicate') === 0) compare('ge', size === 'b' ? 3 : 2);
    else this.#add(`ptrue ${name}.${size}, ${{ b: 'vl6', d: 'vl2' }[size] ?? 'vl4'}`);
  }

  /** A gather or scatter takes every other number. */
  #fillAddresses({ name, elementBytes = 8 }: Mention): void {
    const register = `${name}.${letterOf(elementBytes)}`;
    const stride = /xtw #|lsl #/.test(this.#operands) ? 2 : 2 * (this.dataBytes ?? 1);
    const isBase = this.#operands.includes(`[${name}.`);
    const bank = elementBytes === 8 ? 'x' : 'w';
    if (isBase) this.#add('adr x9, data');
    this.#add(`mov x10, #${stride}`, `index ${register}, ${isBase ? `${bank}9` : '#0'}, ${bank}10`);
  }

  #fillVector(mention: Mention): void {
    const { name, operand } = mention;
    const elementBytes = Math.min(mention.elementBytes ?? 4, 8);
    const isNamedOnce = this.#mentions.filter((it) => it.name === name).length === 1;
    const isOnlyKept = operand === 0 && usedBy(this.text).results.includes(name) && isNamedOnce;
    const lines = fillVector({
      mnemonic: this.#mnemonic,
      register: `${name}.${letterOf(elementBytes)}`,
      type: elementType(this.text, { ...mention, elementBytes }),
      order: isOnlyKept ? undefined : this.#nextOf('vector'),
      isLast: this.#mentions.at(-1)?.name === name,
      isFp8: elementBytes === 1 && usesFp8(this.text),
    });
    this.#add(...lines);
  }
}
