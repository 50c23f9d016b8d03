// Finds the fields that decide an encoding's form, and which of their values it can tell apart.
import { layoutOf } from '../../jit/forms/key.js';
import { Probe, type Question } from '../../src/assembler/probe.js';
import { type Field, readField } from '../../src/isa/bit-pattern.js';
import type { Encoding } from '../../src/isa/format.js';
import { requirementsOf } from '../../src/isa/streaming.js';
import { fieldsRead, maskOf, wordsWithin } from './questions.js';

/** For each value of a field, the lowest value that no question can tell from it. */
export type Classes = Map<Field, readonly number[]>;

/** A question, and the fields that it reads. */
interface Test {
  readonly question: Question<unknown>;
  readonly fields: readonly Field[];
  readonly mask: number;
}

function classesOf(probe: Probe, tests: readonly Test[]): Classes {
  const answers = new Map<Field, string[]>();
  for (const { question, fields, mask } of tests) {
    const numbers = new Map<unknown, number>();
    const words = [...wordsWithin(mask)];
    const replies = words.map((bits) => {
      const { answer } = probe.ask({ mask, bits }, question);
      return numbers.get(answer) ?? (numbers.set(answer, numbers.size).get(answer) as number);
    });
    for (const field of fields) {
      const byValue = Array.from({ length: 2 ** field.width }, (): number[] => []);
      for (let index = 0; index < words.length; index++)
        byValue[readField(field, words[index]) & (byValue.length - 1)].push(replies[index]);
      answers.set(
        field,
        byValue.map((own, value) => `${answers.get(field)?.[value]} ${own}`),
      );
    }
  }
  const lowest = (texts: readonly string[]): number[] => {
    const first = new Map(texts.map((text, value) => [text, value] as const).reverse());
    return texts.map((text) => first.get(text) as number);
  };
  return new Map([...answers].map(([field, texts]) => [field, lowest(texts)]));
}

export interface Analysis {
  readonly probe: Probe;
  /** Whether a word is allocated, the features that it needs, and the traits of its form. */
  readonly tests: readonly Test[];
  readonly classes: Classes;
}

const analyses = new Map<Encoding, Analysis>();

export function analyse(encoding: Encoding): Analysis {
  const known = analyses.get(encoding);
  if (known) return known;
  const { traits } = layoutOf(encoding);
  const featuresOf: Question<string> = (instruction) => Object.values(requirementsOf(instruction)).join();
  const probe = new Probe(encoding);
  const tests = [probe.isAllocated, featuresOf, ...traits].map((question): Test => {
    const fields = fieldsRead(probe, question);
    return { question, fields, mask: maskOf(fields) };
  });
  analyses.set(encoding, { probe, tests, classes: classesOf(probe, tests) });
  return analyse(encoding);
}
