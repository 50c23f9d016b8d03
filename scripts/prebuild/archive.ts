// Writes the archives that jit/prebuilt.ts reads.
import type { Contents } from '../../jit/prebuilt.js';

export const text = (value: string): Uint8Array => new TextEncoder().encode(value);
export const json = (value: unknown): Uint8Array => text(JSON.stringify(value));

function packed(contents: Contents, bytes: readonly Uint8Array[]): Buffer {
  const head = json(contents);
  return Buffer.concat([new Uint8Array(Int32Array.of(head.length).buffer), head, ...bytes]);
}

export const EMPTY_ARCHIVE: Buffer = packed({}, []);

/** A copy of an archive with more records. They take the place of any that have their names. */
export function withRecords(
  archive: Buffer,
  records: Readonly<Record<string, Uint8Array>>,
  deflated: ReadonlySet<string> = new Set(),
): Buffer {
  const start = 4 + archive.readInt32LE(0);
  const contents: Contents = JSON.parse(archive.toString('utf8', 4, start));
  let position = archive.length - start;
  for (const [name, { length }] of Object.entries(records)) {
    contents[name] = deflated.has(name) ? [position, length, true] : [position, length];
    position += length;
  }
  return packed(contents, [archive.subarray(start), ...Object.values(records)]);
}
