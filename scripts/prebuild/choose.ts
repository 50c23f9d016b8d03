// Chooses the forms to make ahead of time, and makes them.
import { readFileSync } from 'node:fs';
import { type Form, type Language, VARIANT_FLAGS, variantAfter, WIDE } from '../../jit/forms/form.js';
import { formKey } from '../../jit/forms/key.js';
import { formOnDemand } from '../../jit/forms/on-demand.js';
import { assemble } from '../../src/assembler/assemble.js';
import { MAX_VL } from '../../src/core/layout.js';
import { placeField } from '../../src/isa/bit-pattern.js';
import { decode } from '../../src/isa/decode.js';
import type { Encoding } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { FORMATS } from '../../src/isa/table.js';
import { CPU_MODELS, chooseFeatures } from '../../src/machine/models.js';
import { analyse } from './classes.js';
import { random } from './random.js';

const COMMON_FORMS_PATH = 'scripts/prebuild/common-forms.s';

/** The lengths of real cores. The common forms are made for all. */
const LENGTHS = [128, 256, 512];
/** An encoding with more forms, for its indexes or its patterns, gets only the likeliest. */
const MAX_FORMS = 64;
/** These families are common, and have many small forms. */
const THOROUGH =
  /^(transfer|addSubtract|generalLogic|bitfieldMove|insertElement|broadcastElement|structure(Load|Store))$/;
const MAX_THOROUGH_FORMS = 256;
/** An encoding's forms are left for later once they have this many ops, since such large ones are rare. */
const MAX_OPS = 7000;
/** An encoding whose fields can be combined in more ways gets a sample. */
const MAX_TRIALS = 4096;
const ALL_LENGTHS = Array.from({ length: MAX_VL / 128 }, (_, index) => 128 * (index + 1));

export const features = chooseFeatures(CPU_MODELS.max, []);

/** One variant of a form, with that form's key and a word that has it. */
export interface Chosen {
  readonly form: Form;
  readonly variant: number;
  readonly language: Language;
  readonly key: string;
  readonly word: number;
  readonly isCommon: boolean;
}

/** An instruction of each of an encoding's forms. Those whose fields are at the ends of their ranges come first. */
function formsOf(encoding: Encoding): Instruction[] {
  const choices = [...analyse(encoding).classes].map(([field, classes]) => ({ field, values: [...new Set(classes)] }));
  const combinations = choices.reduce((product, { values }) => product * values.length, 1);
  const forms = new Map<string, { instruction: Instruction; oddness: number }>();
  for (let turn = 0; turn < Math.min(combinations, MAX_TRIALS); turn++) {
    let rest = combinations > MAX_TRIALS ? random(combinations) : turn;
    let [word, oddness] = [encoding.value, 0];
    for (const { field, values } of choices) {
      const index = rest % values.length;
      rest = Math.floor(rest / values.length);
      word |= placeField(field, values[index]);
      // Powers of two are the usual sizes and distances.
      if (values.length > 8 && index < values.length - 1)
        oddness += values[index] & (values[index] - 1) ? 2 : Number(index > 1);
    }
    const instruction = decode(word);
    if (instruction?.encoding === encoding) forms.set(formKey(instruction), { instruction, oddness });
  }
  const sorted = [...forms.values()].sort((a, b) => a.oddness - b.oddness);
  return sorted
    .slice(0, THOROUGH.test(encoding.family) ? MAX_THOROUGH_FORMS : MAX_FORMS)
    .map(({ instruction }) => instruction);
}

const DRAWN = FORMATS.flatMap(({ encodings }) => encodings).map(formsOf);

export function chooseForms(language: Language): Chosen[] {
  const chosen = new Map<Form, Chosen>();
  /** Adds all the variants of an instruction, and gives how many ops the plain ones have. */
  const add = (instruction: Instruction, isCommon: boolean): number => {
    const plain = new Set<Form>();
    for (const vl of isCommon ? ALL_LENGTHS : LENGTHS) {
      for (const fuses of language === 'wasm' ? [false, true] : [false]) {
        const circumstances = { mode: { vl, svl: vl, svcr: 0, fpcr: 0, flags: 0 }, features, hostFuses: () => fuses };
        const make = (variant: number): Form => {
          const form = formOnDemand(language, instruction, variant, circumstances);
          if (!chosen.has(form))
            chosen.set(form, { form, variant, language, key: formKey(instruction), word: instruction.word, isCommon });
          return form;
        };
        const form = make(0);
        if (!fuses) plain.add(form);
        if (form.readsFlags) for (const flags of VARIANT_FLAGS) make(variantAfter(flags));
        if (form.assumesSmall) make(WIDE);
      }
    }
    return [...plain].reduce((sum, { size }) => sum + size, 0);
  };
  for (const word of new Uint32Array(assemble(readFileSync(COMMON_FORMS_PATH)).bytes.slice().buffer))
    add(decode(word) as Instruction, true);
  for (const instructions of DRAWN) {
    let ops = 0;
    for (const instruction of instructions)
      if (ops <= MAX_OPS || THOROUGH.test(instruction.family)) ops += add(instruction, false);
  }
  return [...chosen.values()];
}
