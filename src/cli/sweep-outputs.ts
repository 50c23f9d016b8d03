// What a sweep keeps of each run's streams and files, and how it compares two.
import { createReadStream, statSync } from 'node:fs';
import type { Readable } from 'node:stream';
import { grouped } from '../profile/wording.js';
import { orNothing } from './or-nothing.js';

/** Past this, output is compared only by its digest. */
const KEPT_BYTES = 16 << 20;
const [CONTEXT, LONGEST_LINE] = [40, 120];
/** A decimal number with its padding. Digits within a word are none, though a fraction may have a unit after it. */
const NUMBER = /((?<! ) *(?<![\w.])[-+]?(?:\d+\.\d*|\.\d+|\d+(?![\w.])|\d+(?=e[-+]?\d))(?:e[-+]?\d+)?)/i;

export interface Output {
  readonly start: Buffer;
  readonly isWhole: boolean;
  readonly digest: string;
}

/** Which differences do not count. */
export interface Leniency {
  readonly tolerance?: number;
  readonly ignore?: readonly RegExp[];
}

export async function collect(stream: Readable): Promise<Output> {
  const hash = (await import('node:crypto')).createHash('sha256');
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    hash.update(chunk);
    if (size < KEPT_BYTES) chunks.push(chunk);
    size += chunk.length;
  }
  const start = Buffer.concat(chunks, Math.min(size, KEPT_BYTES));
  return { start, isWhole: size <= KEPT_BYTES, digest: hash.digest('hex') };
}

/** Gives what collects a file after a run. That gives nothing if the run has not written it. */
export function watchFile(path: string): () => Promise<Output | undefined> {
  const stamp = (): string | undefined => {
    const status = orNothing(() => statSync(path, { bigint: true }));
    return status?.isFile() ? `${status.ino} ${status.size} ${status.ctimeNs}` : undefined;
  };
  const before = stamp();
  return async () => ([before, undefined].includes(stamp()) ? undefined : collect(createReadStream(path)));
}

/** It has a character for each byte, and its line break. */
interface Line {
  readonly number: number;
  readonly text: string;
}

const decoded = (text: string): string => Buffer.from(text, 'latin1').toString();

function* linesOf({ start }: Output, ignore: readonly RegExp[]): Generator<Line, undefined> {
  let number = 0;
  for (const [text] of start.toString('latin1').matchAll(/[^\n]*\n|[^\n]+/g)) {
    number++;
    if (!ignore.some((pattern) => pattern.test(decoded(text).replace(/\r?\n$/, '')))) yield { number, text };
  }
}

/** Where two lines first differ, in each. Nothing if they agree. */
function mismatch(a: string, b: string, tolerance: number | undefined): [number, number] | undefined {
  if (a === b) return undefined;
  const [ours, theirs] = [a, b].map((text) => (tolerance === undefined ? [text] : text.split(NUMBER)));
  const isClose = (x: number, y: number): boolean =>
    Number.isFinite(x - y) && Math.abs(x - y) <= (tolerance ?? 0) * Math.max(Math.abs(x), Math.abs(y));
  const at: [number, number] = [0, 0];
  for (let index = 0; index < Math.max(ours.length, theirs.length); index++) {
    const [x = '', y = ''] = [ours[index], theirs[index]];
    const areNumbers = index % 2 === 1 && x !== '' && y !== '';
    if (x !== y && !(areNumbers && isClose(Number(x), Number(y)))) {
      let same = 0;
      while (x[same] === y[same]) same++;
      return [at[0] + same, at[1] + same];
    }
    at[0] += x.length;
    at[1] += y.length;
  }
  return undefined;
}

/** A line, or the part of a long one round a byte. */
function excerpt(line: Line | undefined, at: number): string {
  if (!line) return '(the output has ended)';
  const text = line.text.replace(/\n$/, '');
  const from = at < LONGEST_LINE ? 0 : at - CONTEXT;
  const ending = from + LONGEST_LINE < text.length ? '...' : text === line.text ? ' (with no line break)' : '';
  return `${from > 0 ? '...' : ''}${decoded(text.slice(from, from + LONGEST_LINE))}${ending}`;
}

/** Where an output first differs from the reference's, and what each has there. */
export interface Difference {
  readonly place: string;
  readonly excerpts: readonly string[];
}

export function firstDifference(
  own: Output | undefined,
  reference: Output | undefined,
  { tolerance, ignore = [] }: Leniency,
): Difference | undefined {
  if (own?.digest === reference?.digest) return undefined;
  if (!own || !reference)
    return {
      place: 'which only one run wrote',
      excerpts: [reference, own].map((it) => (it ? 'written' : 'not written')),
    };
  const [ours, theirs] = [linesOf(own, ignore), linesOf(reference, ignore)];
  for (;;) {
    const [a, b] = [ours.next().value, theirs.next().value];
    if (!a && !b) break;
    const at = a && b ? mismatch(a.text, b.text, tolerance) : [0, 0];
    if (at) return { place: `line ${(a ?? b)?.number}`, excerpts: [excerpt(b, at[1]), excerpt(a, at[0])] };
  }
  if (own.isWhole && reference.isWhole) return undefined;
  return { place: `after its first ${grouped(KEPT_BYTES)} bytes`, excerpts: [] };
}
