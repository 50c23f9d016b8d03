// A case is some code and the state that it starts from.
import { EBF, FPCR_ALTERNATE, FPCR_WRITABLE, FPSR_WRITABLE, IXC } from '../../src/core/float-control.js';
import { FFR, SP, ZR } from '../../src/core/layout.js';
import { decode } from '../../src/isa/decode.js';
import { disassemble } from '../../src/isa/disassemble.js';
import { aim, aimMemoryOperation, isMemoryOperation } from './addresses.js';
import { flavourOf, suitComparison, suitOperands } from './operands.js';
import type { Random } from './random.js';
import { dataLength, State } from './state.js';
import { edgyFpmr, edgyInteger, edgyPredicate, type Flavour, flavouredBytes, packed, predicateOf } from './values.js';
import type { Drawn } from './words.js';

export interface Case {
  readonly words: readonly number[];
  readonly state: State;
  /** How far past the usual address the code is. */
  readonly offset?: number;
}

export interface StateOptions {
  readonly hasData?: boolean;
  /** It may be in modes that its words do not need: streaming, with ZA on, or with FPCR's AH, FIZ, NEP and EBF. */
  readonly variesModes?: boolean;
  /** The texts whose types the values should have, if not those of all the words. */
  readonly texts?: readonly string[];
}

/** Data of a type that an instruction's text mentions. */
function flavourFor(random: Random, text: string, isOrdinary: boolean): Flavour {
  const letters = text.match(/(?<=\.\d*)[bhsd]\b|(?<= )[bhsd](?=\d)/g) ?? ['s', 'd'];
  return flavourOf(text, random.pick(letters), isOrdinary);
}

/** Unrelated values, neighbours as in a loop's counter and limit, or all equal so that comparisons succeed. */
function generalRegisters(random: Random, vl: number, spread: 'wide' | 'close' | 'none'): () => bigint {
  const any = (): bigint => edgyInteger(random, random.pick([32, 64, 64]));
  const centre = any();
  if (spread === 'wide') return any;
  return () => centre + BigInt(spread === 'close' ? random.below(random.pick([4, vl / 8])) : 0);
}

/** A state in which some words can run, given the vector length outside streaming mode. */
export function drawState(random: Random, nvl: number, words: readonly number[], options: StateOptions = {}): State {
  const { hasData = false, variesModes = false, texts = words.map((word) => disassemble(word)) } = options;
  const instructions = words.flatMap((word) => decode(word) ?? []);
  const needs = instructions.reduce((all, { encoding }) => all | encoding.needs, 0);
  const isOfSme = instructions.some(({ feature }) => feature.startsWith('sme'));
  const usesFpmr = instructions.some(({ feature }) => /fp?8/.test(feature));
  const svcr = needs | (isOfSme || (variesModes && random.oneIn(2)) ? random.below(4) : 0);
  const state = new State(nvl, svcr, hasData ? dataLength(nvl, isOfSme || svcr !== 0) : 0);
  const { vl } = state;
  const isOrdinary = random.oneIn(2);
  const flavour = (): Flavour => flavourFor(random, random.pick(texts), isOrdinary);
  const usual = flavour();
  const comparesRegisters = texts.some((text) => /^(while|cterm|cas)/.test(text));
  const spread =
    random.oneIn(comparesRegisters ? 4 : 1) && !random.oneIn(5)
      ? 'wide'
      : random.pick(['close', 'close', 'none'] as const);

  const general = generalRegisters(random, vl, spread);
  for (let n = 0; n < ZR; n++) state.x[n] = general();
  state.x[SP] = general() & ~15n;
  for (let n = 0; n < 32; n++) state.z(n).set(flavouredBytes(random, random.oneIn(4) ? flavour() : usual, vl / 8));
  for (let n = 0; n < FFR; n++) state.p(n).set(edgyPredicate(random, vl));
  state.p(FFR).set(leadingBits(random, vl));
  const fpcr = random.oneIn(2) ? 0 : random.word() & FPCR_WRITABLE;
  state.control.set([random.below(16) * 2 ** 28, fpcr, random.pick([0, 0, IXC, FPSR_WRITABLE])].map(BigInt));
  if (hasData)
    state.data.set(
      spread === 'none' ? packed(state.data.length, 64, general) : flavouredBytes(random, usual, state.data.length),
    );

  for (const vector of state.array) vector.set(flavouredBytes(random, usual, vector.length));
  if (usesFpmr) state.fpmr = edgyFpmr(random);
  if (variesModes && !random.oneIn(4)) state.control[1] |= BigInt(random.word() & (FPCR_ALTERNATE | EBF));
  if (variesModes || isOfSme || usesFpmr) for (const text of texts) suitOperands(random, state, text, isOrdinary);
  return state;
}

/** The only kind of value that FFR may hold. */
function leadingBits(random: Random, vl: number): Uint8Array {
  const end = random.oneIn(2) ? vl / 8 : random.below(vl / 8);
  return predicateOf(vl, (place) => place < end);
}

export function singleCase(random: Random, { word, text, address }: Drawn, nvl: number, variesModes = false): Case {
  const hasData = address !== undefined || isMemoryOperation(text);
  const state = drawState(random, nvl, [word], { hasData, variesModes, texts: [text] });
  suitComparison(random, state, text);
  if (isMemoryOperation(text)) aimMemoryOperation(random, state, text);
  if (address) aim(random, state, text, address);
  const [, written] = text.match(/^wrffr p(\d+)/) ?? [];
  if (written) state.p(Number(written)).set(leadingBits(random, state.vl));
  return { words: [word], state };
}
