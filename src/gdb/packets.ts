// The framing of GDB's remote protocol: `$`, the text, `#` and a checksum. Each character stands for one byte.

/** GDB is told this, and sends nothing longer. */
export const MAX_PACKET = 0x20040;

/** A packet that makes no sense. GDB gets an error for it. */
export class PacketError extends Error {}

export type Received =
  { readonly kind: 'packet'; readonly text: string } | { readonly kind: 'interrupt' | 'damaged' | 'resend' };

export const hexByte = (byte: number): string => byte.toString(16).padStart(2, '0');

export const toHex = (bytes: Uint8Array): string => Array.from(bytes, hexByte).join('');

export function fromHex(digits: string = ''): Uint8Array {
  if (digits.length % 2 !== 0 || /[^\da-f]/i.test(digits)) throw new PacketError('bytes must be pairs of hex digits');
  return Uint8Array.from(digits.match(/../g) ?? [], (pair) => Number.parseInt(pair, 16));
}

export function hexNumber(digits: string = ''): bigint {
  if (!/^[\da-f]{1,16}$/i.test(digits)) throw new PacketError('a number must have 1 to 16 hex digits');
  return BigInt(`0x${digits}`);
}

function checksum(text: string): string {
  let sum = 0;
  for (let index = 0; index < text.length; index++) sum += text.charCodeAt(index);
  return hexByte(sum & 255);
}

const flipped = (character: string): string => String.fromCharCode(character.charCodeAt(0) ^ 0x20);

export function framed(text: string): string {
  const escaped = text.replace(/[$#}*]/g, (character) => `}${flipped(character)}`);
  return `$${escaped}#${checksum(escaped)}`;
}

/** Cuts a stream into packets, wherever its pieces happen to end. */
export class PacketReader {
  private rest = '';

  *read(piece: string): Generator<Received> {
    this.rest += piece;
    for (let start = this.rest.search(START); start >= 0; start = this.rest.search(START)) {
      const first = this.rest[start];
      if (first !== '$') {
        // A run of them asks for no more than one does.
        this.rest = this.rest.slice(start).replace(first === '-' ? /^-+/ : /^./, '');
        yield { kind: first === '-' ? 'resend' : 'interrupt' };
        continue;
      }
      const end = this.rest.indexOf('#', start);
      if (end < 0 || end + 3 > this.rest.length) {
        const isTooLong = this.rest.length - start > 2 * MAX_PACKET;
        this.rest = isTooLong ? '' : this.rest.slice(start);
        if (isTooLong) yield { kind: 'damaged' };
        return;
      }
      const text = this.rest.slice(this.rest.lastIndexOf('$', end) + 1, end);
      const isSound = this.rest.slice(end + 1, end + 3).toLowerCase() === checksum(text);
      this.rest = this.rest.slice(end + 3);
      yield isSound
        ? { kind: 'packet', text: text.replace(/\}(.)/gs, (_, next) => flipped(next)) }
        : { kind: 'damaged' };
    }
    this.rest = '';
  }
}

/** A packet, a request to send the last one again, or Ctrl-C. */
const START = new RegExp(`[$${String.fromCharCode(3)}-]`);
