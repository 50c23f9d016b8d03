// Makes the forms that the build has not. They serve every machine in the process.
import type { Instruction } from '../../src/isa/instruction.js';
import type { Native } from '../runtime/links.js';
import { closureSettings } from '../specializer/settings.js';
import {
  type Circumstances,
  type Form,
  type FormsByLanguage,
  isValid,
  type Language,
  variantNumbered,
} from './form.js';
import { javaScriptForm } from './javascript.js';
import { formKey } from './key.js';
import { wasmForm } from './wasm.js';

const MAKERS = { js: javaScriptForm, wasm: wasmForm };

/** By language, form and variant, one for each of the circumstances that make a difference to it. */
const made = new Map<string, Form[]>();

export function formOnDemand<Own extends Language>(
  language: Own,
  instruction: Instruction,
  variant: number,
  circumstances: Circumstances,
  journal?: Native,
): FormsByLanguage[Own] {
  const name = `${language} ${formKey(instruction)} ${variant} ${journal !== undefined}`;
  const known = made.get(name) ?? [];
  let form = known.find((each) => isValid(each, circumstances));
  if (!form) {
    const { mode, features, hostFuses } = circumstances;
    const settings = closureSettings({ ...mode, features }, hostFuses(), journal);
    form = MAKERS[language](settings, instruction, variantNumbered(variant));
    made.set(name, [...known, form]);
  }
  return form as FormsByLanguage[Own];
}

/** For tests that change a template. */
export const forgetForms = (): void => made.clear();
