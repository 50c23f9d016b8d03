// Instruction words, drawn from the table.

import { BASE_FORMATS } from '../../src/isa/base/index.js';
import { type Field, placeField } from '../../src/isa/bit-pattern.js';
import { CONVERT_FORMATS } from '../../src/isa/convert/index.js';
import { CRYPTO_FORMATS } from '../../src/isa/crypto/index.js';
import { decode } from '../../src/isa/decode.js';
import { hexWord, instructionText } from '../../src/isa/disassemble.js';
import { FLOAT_FORMATS } from '../../src/isa/float/index.js';
import type { Encoding, Format } from '../../src/isa/format.js';
import { FP8_FORMATS } from '../../src/isa/fp8/index.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { INTEGER_FORMATS } from '../../src/isa/integer/index.js';
import { MEMORY_FORMATS } from '../../src/isa/memory/index.js';
import { PERMUTE_FORMATS } from '../../src/isa/permute/index.js';
import { PREDICATE_FORMATS } from '../../src/isa/predicate/index.js';
import { SME_FORMATS } from '../../src/isa/sme/index.js';
import { FORMATS } from '../../src/isa/table.js';
import { WIDENING_FORMATS } from '../../src/isa/widening/index.js';
import { type Address, addressIn, isPredictable } from './addresses.js';
import type { Random } from './random.js';

const encodingsOf = (formats: readonly Format[]): Encoding[] => formats.flatMap((format) => format.encodings);

export const ENCODINGS: readonly Encoding[] = encodingsOf(FORMATS);

export const GROUPS: Readonly<Record<string, readonly Encoding[]>> = {
  base: encodingsOf(BASE_FORMATS),
  integer: encodingsOf(INTEGER_FORMATS),
  widening: encodingsOf(WIDENING_FORMATS),
  float: encodingsOf(FLOAT_FORMATS),
  convert: encodingsOf(CONVERT_FORMATS),
  memory: encodingsOf(MEMORY_FORMATS),
  predicate: encodingsOf(PREDICATE_FORMATS),
  permute: encodingsOf(PERMUTE_FORMATS),
  crypto: encodingsOf(CRYPTO_FORMATS),
  fp8: encodingsOf(FP8_FORMATS),
  sme: encodingsOf(SME_FORMATS),
};

/** The part of a row's mnemonic that no field decides. */
export const stemOf = ({ syntax }: Encoding): string => syntax.match(/^\w*/)?.[0] ?? '';

/** A name that stays the same when other rows come and go. */
export const nameOf = (encoding: Encoding): string =>
  `${stemOf(encoding)} ${hexWord(encoding.value)}/${hexWord(encoding.mask)}`;

export interface Drawn {
  readonly word: number;
  readonly text: string;
  readonly address: Address | undefined;
}

export function drawnOf(word: number): Drawn {
  const text = instructionText(decode(word) as Instruction);
  return { word: word >>> 0, text, address: addressIn(text) };
}

/** Steers a draw: the values of some fields, and which results will do. */
export interface Wishes {
  readonly field?: (field: Field) => number | undefined;
  readonly accept?: (drawn: Drawn) => boolean;
}

/** Fields of five bits are mostly registers. They often coincide, since a destination that is a source finds bugs. */
function edgyField(random: Random, { width }: Field, favourite: number): number {
  if (width >= 4 && width <= 5 && random.oneIn(4)) return favourite % 2 ** width;
  if (width >= 4 && random.oneIn(6)) return random.pick([0, 1, 2 ** (width - 1), 2 ** width - 1]);
  return random.below(2 ** width);
}

const ATTEMPTS = 400;

/** A word of an encoding, whose behaviour the architecture defines. Nothing if the wishes cannot be met. */
export function tryWord(random: Random, encoding: Encoding, wishes: Wishes = {}): Drawn | undefined {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const favourite = random.below(32);
    let word = encoding.value | encoding.shouldBeOne;
    for (const field of encoding.fields)
      word |= placeField(field, wishes.field?.(field) ?? edgyField(random, field, favourite));
    if (decode(word)?.encoding !== encoding) continue;
    const drawn = drawnOf(word);
    if (isPredictable(drawn.text, drawn.address) && (wishes.accept?.(drawn) ?? true)) return drawn;
  }
  return undefined;
}

export function drawWord(random: Random, encoding: Encoding, wishes?: Wishes): Drawn {
  const drawn = tryWord(random, encoding, wishes);
  if (!drawn) throw new Error(`found no word that decodes as ${nameOf(encoding)}`);
  return drawn;
}
