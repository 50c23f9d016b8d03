/** The encoding that a byte-order mark names. Without one, the zero bytes of ASCII text still give UTF-16 away. */
export function encodingOf(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] !== 0 && bytes[1] === 0) return 'utf-16le';
  return bytes[0] === 0 && bytes[1] > 0 ? 'utf-16be' : 'utf-8';
}

/**
 * A source as text with plain line feeds. Bytes of other encodings become U+FFFD, which does no harm in a comment
 * and is an error elsewhere.
 */
export function sourceText(source: string | Uint8Array): string {
  const text = typeof source === 'string' ? source : new TextDecoder(encodingOf(source)).decode(source);
  return text
    .replace(/^\ufeff/, '')
    .replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}

/** Whether a file's first bytes could be assembly, and are no binary's or script's. */
export function isText(bytes: Uint8Array): boolean {
  const start = sourceText(bytes.subarray(0, 256));
  return start.length > 0 && !start.startsWith('#!') && !/[^\P{Cc}\s]/u.test(start);
}
