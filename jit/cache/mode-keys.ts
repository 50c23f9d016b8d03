import type { Cpu } from '../../src/core/cpu.js';
import { KEYED_FIELDS, type Mode, modeOf } from '../runtime/mode.js';
import { MODE_FIELD_BITS, MODE_FIELD_MASK, MODE_KEYS } from '../runtime/records.js';
import { SEGMENTS } from '../runtime/scratch.js';

const ALL_FIELDS = (1 << KEYED_FIELDS.length) - 1;

/**
 * Numbers the values that each set of a mode's fields has had, and keeps the current numbers where generated code finds
 * them. A block has the key of just the fields that it reads, so integer code serves every mode.
 */
export class ModeKeys {
  /** Its flags may be out of date, since no key holds them. */
  mode: Mode = { vl: 0, fpcr: 0, flags: 0 };
  private readonly keys: Map<string, number> = new Map();
  private readonly modes: Map<number, Mode> = new Map();
  private readonly current: Int32Array;

  constructor(private readonly cpu: Cpu) {
    this.current = cpu.elements(Int32Array, MODE_KEYS, 1 << MODE_FIELD_BITS);
  }

  /** Follows the CPU, and tells whether its mode has changed. */
  update(): boolean {
    const { cpu, keys } = this;
    if (cpu.vl === this.mode.vl && cpu.fpcr === this.mode.fpcr) return false;
    this.mode = modeOf(cpu);
    cpu.words[SEGMENTS / 4] = cpu.vl / 128;
    for (let fields = 1; fields <= ALL_FIELDS; fields++) {
      const name = KEYED_FIELDS.map((field, index) => (fields & (1 << index) ? this.mode[field] : '')).join();
      if (!keys.has(name)) keys.set(name, (keys.size << MODE_FIELD_BITS) | fields);
      this.current[fields] = keys.get(name) as number;
      this.modes.set(this.keyOf(fields), this.mode);
    }
    return true;
  }

  keyOf(fields: number = ALL_FIELDS): number {
    return this.current[fields];
  }

  /** One of the modes that have a key. */
  modeOf(key: number): Mode {
    return this.modes.get(key) ?? this.mode;
  }

  isCurrent(key: number): boolean {
    return this.current[key & MODE_FIELD_MASK] === key;
  }
}
