import type { Instruction } from '../../src/isa/instruction.js';
import { isValidFor, type Validity } from '../plan/closure-plan.js';
import { formKey } from '../plan/forms.js';
import { findPrebuilt } from '../prebuilt.js';
import type { Generality, Settings } from '../specializer/settings.js';

/** The code of forms in one language, for every machine in the process. The build makes the common ones ahead of time. */
export class FormStore<Made extends Validity> {
  /** By form, then one for each of the settings that make a difference to it. */
  readonly made: Map<string, Made[]> = new Map();

  constructor(
    private readonly language: string,
    private readonly make: (settings: Settings, instruction: Instruction, generality: Generality) => Made,
  ) {}

  find(settings: Settings, instruction: Instruction, generality: Generality): Made {
    const variant = `${generality.wide ? ' wide' : ''}${generality.located ? ' located' : ''}${settings.journal ? ' journal' : ''}`;
    return this.findByName(formKey(instruction) + variant, settings, () =>
      this.make(settings, instruction, generality),
    );
  }

  findByName(name: string, settings: Settings, make: () => Made): Made {
    const key = `${this.language} ${name}`;
    const known = this.made.get(key) ?? findPrebuilt<Made[]>(key) ?? [];
    this.made.set(key, known);
    return known.find((made) => isValidFor(settings, made)) ?? known[known.push(make()) - 1];
  }
}
