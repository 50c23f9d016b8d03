import type { Cpu } from '../../src/core/cpu.js';
import { KEYED_FIELDS, type Mode, modeOf } from '../runtime/mode.js';
import { KEYS_BY_STATE, KEYS_OF_MODE, MODE_FIELD_BITS, MODE_FIELD_MASK, MODE_KEYS } from '../runtime/records.js';
import { SEGMENTS, STREAMING_BYTES } from '../runtime/scratch.js';

const ALL_FIELDS = KEYS_OF_MODE - 1;

/**
 * Numbers the values that each set of a mode's fields has had, and keeps the current numbers where generated code finds
 * them. A block has the key of just the fields that it reads, so integer code serves every mode.
 */
export class ModeKeys {
  /** Its flags may be out of date, since no key holds them. */
  mode: Mode = { vl: 0, svl: 0, svcr: 0, fpcr: 0, flags: 0 };
  private nvl = 0;
  private readonly keys: Map<string, number> = new Map();
  private readonly modes: Map<number, Mode> = new Map();
  /** The keys of each whole mode that there has been. */
  private readonly lists: Map<string, Int32Array> = new Map();
  private readonly current: Int32Array;
  private readonly byState: Int32Array;

  constructor(private readonly cpu: Cpu) {
    this.current = cpu.elements(Int32Array, MODE_KEYS, KEYS_OF_MODE);
    this.byState = cpu.elements(Int32Array, KEYS_BY_STATE, 4 * KEYS_OF_MODE);
  }

  /** Follows the CPU, and tells whether its mode has changed. Generated code may have switched SME's state, and the keys with it. */
  update(): boolean {
    const { cpu, mode, byState } = this;
    const isRestSame = cpu.nvl === this.nvl && cpu.svl === mode.svl && cpu.fpcr === mode.fpcr;
    if (
      isRestSame &&
      cpu.svcr === mode.svcr &&
      this.current[ALL_FIELDS] === byState[KEYS_OF_MODE * mode.svcr + ALL_FIELDS]
    )
      return false;
    if (!isRestSame) byState.fill(0);
    this.nvl = cpu.nvl;
    this.mode = modeOf(cpu);
    const list = this.listOf(this.mode);
    this.current.set(list);
    byState.set(list, KEYS_OF_MODE * cpu.svcr);
    cpu.words[SEGMENTS / 4] = byState[KEYS_OF_MODE * cpu.svcr] = cpu.vl / 128;
    cpu.words[STREAMING_BYTES / 4] = cpu.svl / 8;
    return true;
  }

  private listOf(mode: Mode): Int32Array {
    const { keys, lists } = this;
    const nameOf = (fields: number): string =>
      KEYED_FIELDS.map((field, index) => (fields & (1 << index) ? mode[field] : '')).join();
    const known = lists.get(nameOf(ALL_FIELDS));
    if (known) return known;
    const list = new Int32Array(KEYS_OF_MODE);
    for (let fields = 1; fields <= ALL_FIELDS; fields++) {
      const name = nameOf(fields);
      list[fields] = keys.get(name) ?? (keys.size << MODE_FIELD_BITS) | fields;
      keys.set(name, list[fields]);
      this.modes.set(list[fields], mode);
    }
    lists.set(nameOf(ALL_FIELDS), list);
    return list;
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
