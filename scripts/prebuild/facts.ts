// Writes an archive with the table that src/profile/fact-table.ts reads, to the file that it is given.
import { writeFileSync } from 'node:fs';
import { type Known, NOTHING_KNOWN, Probe, type Question, withField } from '../../src/assembler/probe.js';
import { MAX_VL } from '../../src/core/layout.js';
import { isScalable } from '../../src/isa/classes.js';
import { decodeAs } from '../../src/isa/decode.js';
import { mnemonicOf } from '../../src/isa/disassemble.js';
import { governanceOf, workOf } from '../../src/isa/effects/index.js';
import type { Encoding } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { type FactLegend, PREDICATE_BITS, predicateBits, workNumbers } from '../../src/profile/fact-table.js';
import { factsOf, instructionSetOf, switchesMode } from '../../src/profile/facts.js';
import { EMPTY_ARCHIVE, json, withRecords } from './archive.js';
import { EncodingFinder } from './finder.js';
import { fieldsRead, maskOf } from './questions.js';
import { Words } from './words.js';

const LENGTHS = Array.from({ length: MAX_VL / 128 }, (_, index) => 128 * (index + 1));

const words = new Words();
const names = new Map<string, number>();

function numberOf(name: string): number {
  if (!names.has(name)) names.set(name, names.size);
  return names.get(name) as number;
}

function leafOf(instruction: Instruction): number {
  const lengths = isScalable(instruction.word) ? LENGTHS : LENGTHS.slice(0, 1);
  const all = lengths.map((vl) => factsOf(instruction, vl));
  const [{ mnemonic, feature, set, flow, isScattered, switchesMode }] = all;
  const work = words.place(LENGTHS.flatMap((_, index) => workNumbers(all[index] ?? all[0])));
  const row = words.place([
    ...[mnemonic, feature, set, flow].map(numberOf),
    Number(isScattered),
    Number(switchesMode),
    work,
  ]);
  return -((row << PREDICATE_BITS) | predicateBits(all[0]));
}

/** The tree splits on each field that a question turns out to need. Reserved values matter only if they are another's. */
function treeOf(encoding: Encoding, otherwise: number): number {
  const probe = new Probe(encoding);
  const rest: Question<string> = (instruction) => {
    const { flops, bytesLoaded, bytesStored, tileProducts } = workOf(instruction, MAX_VL);
    const { predicate, columns, lanes, size } = governanceOf(instruction, MAX_VL) ?? {};
    return [
      instruction.feature,
      instructionSetOf(instruction),
      ...flops,
      ...bytesLoaded,
      ...bytesStored,
      tileProducts,
      switchesMode(instruction),
      predicate,
      columns,
      lanes,
      size,
    ].join();
  };
  const leaves = new Map<string, number>();
  const restMask = maskOf(fieldsRead(probe, rest));
  const ends = new Map<string, number>();
  const splitting = (
    question: Question<unknown>,
    known: Known,
    next: (known: Known, answer: unknown) => number,
  ): number => {
    const { answer, missing } = probe.ask(known, question);
    if (!missing) return answer ? next(known, answer) : otherwise;
    return words.byField(missing, (value) => splitting(question, withField(known, missing, value), next));
  };
  const leaf = (known: Known, key: string): number => {
    if (leaves.has(key)) return leaves.get(key) as number;
    const [word] = probe.words(known, probe.isAllocated);
    if (word !== undefined) leaves.set(key, leafOf(decodeAs(encoding, word) as Instruction));
    return leaves.get(key) ?? otherwise;
  };
  const named = (known: Known, mnemonic: unknown): number => {
    const key = `${mnemonic} ${known.mask & restMask} ${known.bits & restMask}`;
    if (!ends.get(key))
      ends.set(
        key,
        splitting(rest, known, (all, answer) => leaf(all, `${mnemonic} ${answer}`)),
      );
    return ends.get(key) as number;
  };
  const isOwn = otherwise === 0 ? () => true : probe.isAllocated;
  return splitting(isOwn, NOTHING_KNOWN, (known) => splitting(mnemonicOf, known, named));
}

const legend: FactLegend = { root: new EncodingFinder(words, treeOf).root, names: [...names.keys()] };
writeFileSync(process.argv[2], withRecords(EMPTY_ARCHIVE, { facts: words.bytes, 'fact legend': json(legend) }));
