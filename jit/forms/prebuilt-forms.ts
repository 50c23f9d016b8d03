// Finds the forms that the build has made. They lie in packs, each with the JSON of its forms and perhaps their functions as a module or a script.
import type { Archive } from '../prebuilt.js';
import {
  type Circumstances,
  type Form,
  type FormsByLanguage,
  isValid,
  type JavaScriptForm,
  type Language,
  VARIANT_BITS,
  type WasmForm,
} from './form.js';

/**
 * A language's index starts with where each form's entries begin, and the last one's end. An entry has these words. Its
 * `selector` spares reading the forms of other variants and vector lengths.
 */
export enum INDEX_ENTRY {
  selector = 0,
  pack = 1,
  start = 2,
  end = 3,
}
export const INDEX_ENTRY_WORDS = 4;

export const selectorOf = (variant: number, vl = 0): number => (vl << VARIANT_BITS) | variant;

export const indexName = (language: Language): string => `${language} index`;
export const formsName = (pack: number): string => `forms ${pack}`;
export const scriptName = (pack: number): string => `script ${pack}`;
export const moduleName = (pack: number): string => `module ${pack}`;

/** All that a prebuilt form of either language may have. */
export type Stored = Omit<Partial<JavaScriptForm & WasmForm>, 'module'>;

/** A form is stored as a list, and comes back with every field. Objects of many shapes would be slow to read. */
function formOf(list: readonly never[]): Stored {
  let at = 0;
  const next = (): undefined => list[at++] ?? undefined;
  return {
    operands: next(),
    size: next(),
    packed: next(),
    stencil: next(),
    source: next(),
    links: next(),
    usesVectors: next(),
    isPiecewise: next(),
    vl: next(),
    fpcr: next(),
    hostFuses: next(),
    repeats: next(),
    setsFlags: next(),
    readsFlags: next(),
    assumesFlags: next(),
    assumesSmall: next(),
    features: next(),
    isRefused: next(),
    flags: next(),
    svl: next(),
    endsBlock: next(),
    tileSize: next(),
  };
}

export function storedText(form: Stored): string {
  const list = Object.keys(formOf([])).map((name) => form[name as keyof Stored]);
  return JSON.stringify(list.slice(0, list.findLastIndex((value) => value !== undefined) + 1));
}

export class PrebuiltForms<Own extends Language> {
  private readonly index: Int32Array;
  /** By their entries. */
  private readonly parsed: Map<number, Form> = new Map();

  constructor(
    private readonly archive: Archive,
    language: Own,
  ) {
    this.index = archive.words(indexName(language));
  }

  find(number: number, variant: number, circumstances: Circumstances): FormsByLanguage[Own] | undefined {
    const { index } = this;
    const own = selectorOf(variant, circumstances.mode.vl);
    for (let entry = index[number]; entry < index[number + 1]; entry += INDEX_ENTRY_WORDS) {
      const selector = index[entry + INDEX_ENTRY.selector];
      if (selector !== own && selector !== variant) continue;
      const form = this.parsed.get(entry) ?? this.parse(entry);
      if (isValid(form, circumstances)) return form as FormsByLanguage[Own];
    }
    return undefined;
  }

  private parse(entry: number): Form {
    const { index } = this;
    const text = this.archive.text(formsName(index[entry + INDEX_ENTRY.pack]));
    const form = formOf(
      JSON.parse(text.slice(index[entry + INDEX_ENTRY.start], index[entry + INDEX_ENTRY.end])),
    ) as Form;
    this.parsed.set(entry, form);
    return form;
  }
}
