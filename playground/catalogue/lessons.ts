import type { Entry } from './entry.js';
import { exampleOf } from './example.js';

/** A program that shows an instruction. */
export interface Lesson {
  readonly title: string;
  readonly source: string;
}

/** The first line of a written example is a comment with its title. */
export const writtenLesson = (source: string): Lesson => ({
  title: source.slice('// '.length, source.indexOf('\n')),
  source,
});

/** Those written for an instruction, whose titles name it before a colon, and then one for each of its forms. */
export function lessonsOn(entry: Entry, written: readonly Lesson[]): Lesson[] {
  const isAbout = ({ title }: Lesson): boolean =>
    title.split(':')[0].split(/,? /).includes(entry.mnemonic.toUpperCase());
  return [
    ...written.filter(isAbout),
    ...entry.forms.map((form) => ({ title: form.text, source: exampleOf(entry, form) })),
  ];
}
