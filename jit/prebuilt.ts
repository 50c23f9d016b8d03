// The build stages the templates and makes the common closures ahead of time, and puts them in one file. Without that
// file, as in a browser, everything is made on demand.
import type * as FileSystem from 'node:fs';

/**
 * The file starts with a hash table, whose slots hold the hash of a key and the place and size of its record. A record
 * is a key and its value, as JSON.
 */
const SLOTS = 1 << 15;
const SLOT_WORDS = 3;
export const PREBUILT_NAME = 'prebuilt.data';
/** This module, as seen from that file. */
const LIBRARY_PATH = 'lib/jit/prebuilt.js';

export function hashOf(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash;
}

/** The slot that has a hash, or the empty one that would. */
function slotOf(table: Int32Array, hash: number): number {
  let slot = Math.imul(hash, 0x9e3779b1) >>> 17;
  while (table[SLOT_WORDS * slot + 1] !== 0 && table[SLOT_WORDS * slot] !== hash) slot = (slot + 1) % SLOTS;
  return SLOT_WORDS * slot;
}

export function packPrebuilt(entries: readonly (readonly [string, unknown])[]): Uint8Array[] {
  if (entries.length > SLOTS * 0.85) throw new Error('there are too many prebuilt forms for their table');
  const table = new Int32Array(SLOTS * SLOT_WORDS);
  let place = table.byteLength;
  const records = entries.map((entry) => {
    const record = new TextEncoder().encode(JSON.stringify(entry));
    table.set([hashOf(entry[0]), place, record.length], slotOf(table, hashOf(entry[0])));
    place += record.length;
    return record;
  });
  return [new Uint8Array(table.buffer), ...records];
}

const NO_RECORD = '[]';

let recordOf: ((hash: number) => string) | undefined;

export function openPrebuilt(fs: typeof FileSystem, path: string | URL): void {
  try {
    const file = fs.openSync(path, 'r');
    const table = new Int32Array(SLOTS * SLOT_WORDS);
    fs.readSync(file, table, 0, table.byteLength, 0);
    recordOf = (hash) => {
      const slot = slotOf(table, hash);
      const bytes = Buffer.allocUnsafe(table[slot + 2]);
      const isWhole = bytes.length > 0 && fs.readSync(file, bytes, 0, bytes.length, table[slot + 1]) === bytes.length;
      return isWhole ? bytes.toString() : NO_RECORD;
    };
  } catch {
    recordOf = () => NO_RECORD;
  }
}

/** An import of `node:fs` would keep the library out of browsers. */
function openBesideLibrary(): void {
  const fs = globalThis.process?.getBuiltinModule?.('node:fs');
  const url = import.meta.url ?? '';
  recordOf = () => NO_RECORD;
  if (fs && url.endsWith(LIBRARY_PATH)) openPrebuilt(fs, new URL(url.slice(0, -LIBRARY_PATH.length) + PREBUILT_NAME));
}

export function findPrebuilt<Value>(key: string): Value | undefined {
  if (!recordOf) openBesideLibrary();
  const [found, value] = JSON.parse(recordOf?.(hashOf(key)) ?? NO_RECORD);
  return found === key ? value : undefined;
}
