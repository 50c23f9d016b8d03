import type { Cpu } from '../../src/core/cpu.js';
import { STREAMING } from '../../src/core/layout.js';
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
  /** What `KEYS_BY_STATE` has been, by the rest of the mode. */
  private readonly tables: Map<string, Int32Array> = new Map();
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
    if (!isRestSame) byState.set(this.table());
    this.nvl = cpu.nvl;
    this.mode = modeOf(cpu);
    this.current.set(byState.subarray(KEYS_OF_MODE * cpu.svcr + 1, KEYS_OF_MODE * (cpu.svcr + 1)), 1);
    cpu.words[SEGMENTS / 4] = cpu.vl / 128;
    cpu.words[STREAMING_BYTES / 4] = cpu.svl / 8;
    return true;
  }

  private table(): Int32Array {
    const { keys, tables } = this;
    const { nvl, svl, fpcr } = this.cpu;
    const known = tables.get(`${nvl} ${svl} ${fpcr}`);
    if (known) return known;
    const table = new Int32Array(this.byState.length);
    for (let svcr = 0; svcr * KEYS_OF_MODE < table.length; svcr++) {
      const mode = { vl: svcr & STREAMING ? svl : nvl, svl, svcr, fpcr, flags: 0 };
      table[KEYS_OF_MODE * svcr] = mode.vl / 128;
      for (let fields = 1; fields <= ALL_FIELDS; fields++) {
        let name = '';
        for (let index = 0; index < KEYED_FIELDS.length; index++)
          name += fields & (1 << index) ? `${mode[KEYED_FIELDS[index]]},` : ',';
        const key = keys.get(name) ?? (keys.size << MODE_FIELD_BITS) | fields;
        keys.set(name, key);
        this.modes.set(key, mode);
        table[KEYS_OF_MODE * svcr + fields] = key;
      }
    }
    tables.set(`${nvl} ${svl} ${fpcr}`, table);
    return table;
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
