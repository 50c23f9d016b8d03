export const toHex = (bytes: Iterable<number>): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** Of the codes of 0 to 9 and a to f, only the letters' have bit 6 set. */
const digitOf = (code: number): number => (code & 15) + 9 * (code >> 6);

export function fromHex(text: string): Uint8Array {
  // Node's own decoder is many times quicker than this loop is before it has been optimized.
  const decoded = globalThis.Buffer?.from(text, 'hex');
  if (decoded) return new Uint8Array(decoded.buffer, decoded.byteOffset, decoded.length);
  const bytes = new Uint8Array(text.length / 2);
  for (let at = 0; at < bytes.length; at++)
    bytes[at] = 16 * digitOf(text.charCodeAt(2 * at)) + digitOf(text.charCodeAt(2 * at + 1));
  return bytes;
}
