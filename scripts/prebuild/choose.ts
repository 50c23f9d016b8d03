// Chooses the forms to make ahead of time, and makes them.
import { readFileSync } from 'node:fs';
import { type Form, type Language, VARIANT_FLAGS, variantAfter, WIDE } from '../../jit/forms/form.js';
import { formKey } from '../../jit/forms/key.js';
import { formOnDemand } from '../../jit/forms/on-demand.js';
import { assemble } from '../../src/assembler/assemble.js';
import { MAX_VL } from '../../src/core/layout.js';
import { type Field, placeField } from '../../src/isa/bit-pattern.js';
import { decode } from '../../src/isa/decode.js';
import type { Encoding } from '../../src/isa/format.js';
import type { Instruction } from '../../src/isa/instruction.js';
import { FORMATS } from '../../src/isa/table.js';
import { CPU_MODELS, chooseFeatures } from '../../src/machine/models.js';
import { random } from './random.js';

const COMMON_FORMS_PATH = 'scripts/prebuild/common-forms.s';

/** The lengths of real cores. The common forms are made for all. */
const LENGTHS = [128, 256, 512];
/** An encoding with more forms, for its indexes or its patterns, gets those at the ends of their ranges first. */
const MAX_FORMS = 32;
/** These families are common, and have many small forms. */
const THOROUGH =
  /^(transfer|addSubtract|generalLogic|bitfieldMove|insertElement|broadcastElement|structure(Load|Store))$/;
const MAX_THOROUGH_FORMS = 256;
/** An encoding's forms are left for later once they have this many ops, since such large ones are rare. */
const MAX_OPS = 3500;
/** The search of an encoding ends when so many draws in a row have found nothing new. */
const PATIENCE = 150;

const ALL_LENGTHS = Array.from({ length: MAX_VL / 128 }, (_, index) => 128 * (index + 1));

export const features = chooseFeatures(CPU_MODELS.max, []);

/** One variant of a form, and an instruction that has it. */
export interface Chosen {
  readonly form: Form;
  readonly variant: number;
  readonly language: Language;
  readonly instruction: Instruction;
  readonly isCommon: boolean;
}

function formsOf(encoding: Encoding): Instruction[] {
  const forms = new Map<string, Instruction>();
  const most = THOROUGH.test(encoding.family) ? MAX_THOROUGH_FORMS : MAX_FORMS;
  const any = ({ width }: Field): number => random(2 ** width);
  const extreme = (field: Field): number => (field.width < 4 ? any(field) : [0, 1, 2 ** field.width - 1][random(3)]);
  const highest = (field: Field): number => (field.width < 4 ? any(field) : 2 ** field.width - 1);
  for (const draw of [highest, extreme, any]) {
    for (let misses = 0; misses < (PATIENCE * most) / MAX_FORMS && forms.size < most; misses++) {
      const instruction = decode(
        encoding.fields.reduce((word, field) => word | placeField(field, draw(field)), encoding.value),
      );
      if (instruction?.encoding !== encoding || forms.has(formKey(instruction))) continue;
      forms.set(formKey(instruction), instruction);
      misses = 0;
    }
  }
  return [...forms.values()];
}

const DRAWN = FORMATS.flatMap(({ encodings }) => encodings).map(formsOf);

export function chooseForms(language: Language): Chosen[] {
  const chosen = new Map<Form, Chosen>();
  /** Adds all the variants of an instruction, and gives how many ops the plain ones have. */
  const add = (instruction: Instruction, isCommon: boolean): number => {
    const plain = new Set<Form>();
    for (const vl of isCommon ? ALL_LENGTHS : LENGTHS) {
      for (const fuses of language === 'wasm' ? [false, true] : [false]) {
        const circumstances = { mode: { vl, fpcr: 0, flags: 0 }, features, hostFuses: () => fuses };
        const make = (variant: number): Form => {
          const form = formOnDemand(language, instruction, variant, circumstances);
          if (!chosen.has(form)) chosen.set(form, { form, variant, language, instruction, isCommon });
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
