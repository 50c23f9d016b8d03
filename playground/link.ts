// A link's fragment is its version, a dot, and base64url of gzipped JSON. Gzip's checksum shows any damage.
import { type Input, isInput, MAX_INPUTS } from './inputs.js';

export interface Shared {
  readonly source: string;
  readonly vl: number;
  readonly svl: number;
  readonly inputs: readonly Input[];
  /** How many instructions have run. */
  readonly count: number;
}

export const VECTOR_LENGTHS: readonly number[] = Array.from({ length: 16 }, (_, index) => 128 * (index + 1));
export const STREAMING_LENGTHS: readonly number[] = [128, 256, 512, 1024, 2048];
export const DEFAULT_SVL = 256;

/** A program that has run for longer than this opens at its start. */
export const MAX_COUNT = 1_000_000;

/** The last is the one that is written. The first had no inputs and no count, and the first two no streaming length. */
const VERSIONS = ['v1', 'v2', 'v3'];
const MAX_BYTES = 100_000;
const DAMAGED = 'This link is damaged or cut short.';
const TOO_LONG = 'A link holds at most 100 kB of text.';

class LinkError extends Error {}

/** What a link or the browser's storage holds, in any version, or nothing if it is damaged. */
export function asShared(value: unknown): Shared | undefined {
  const { source, vl = 0, svl = DEFAULT_SVL, inputs = [], count = 0 } = (value ?? {}) as Partial<Shared>;
  const hasInputs = Array.isArray(inputs) && inputs.length <= MAX_INPUTS && inputs.every(isInput);
  const hasCount = Number.isInteger(count) && count >= 0 && count <= MAX_COUNT;
  const hasLengths = VECTOR_LENGTHS.includes(vl) && STREAMING_LENGTHS.includes(svl);
  const isWhole = typeof source === 'string' && hasLengths && hasInputs && hasCount;
  return isWhole ? { source, vl, svl, inputs, count } : undefined;
}

export async function toFragment(shared: Shared): Promise<string> {
  const json = new Blob([JSON.stringify(shared)]);
  if (json.size > MAX_BYTES) throw new LinkError(TOO_LONG);
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream('gzip'))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(''));
  return `#${VERSIONS.at(-1)}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

async function unpack(data: string): Promise<string> {
  const packed = Uint8Array.from(atob(data.replaceAll('-', '+').replaceAll('_', '/')), (it) => it.charCodeAt(0));
  let size = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output): void {
      size += chunk.length;
      if (size > MAX_BYTES) throw new LinkError(TOO_LONG);
      output.enqueue(chunk);
    },
  });
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream('gzip')).pipeThrough(limit);
  return new Response(stream).text().catch(() => {
    throw new LinkError(size > MAX_BYTES ? TOO_LONG : DAMAGED);
  });
}

/** Throws an error whose message is for the user. */
export async function fromFragment(fragment: string): Promise<Shared> {
  const [, version, data] = /^#(v\d+)\.(.*)$/.exec(fragment) ?? [];
  if (version && !VERSIONS.includes(version))
    throw new LinkError('This link is from another version of the playground.');
  try {
    const shared = asShared(JSON.parse(await unpack(data ?? '')));
    if (shared) return shared;
  } catch (error) {
    if (error instanceof LinkError) throw error;
  }
  throw new LinkError(DAMAGED);
}
