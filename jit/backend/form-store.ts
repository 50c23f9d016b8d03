import type { Instruction } from '../../src/isa/instruction.js';
import { isValidFor, type Validity, type Variant } from '../plan/closure-plan.js';
import { formKey } from '../plan/forms.js';
import { findPrebuilt } from '../prebuilt.js';
import type { Settings } from '../specializer/settings.js';

/** The code of forms in one language, for every machine in the process. The build makes the common ones ahead of time. */
export class FormStore<Made extends Validity> {
  /** By form, then one for each of the settings that make a difference to it. */
  private readonly made: Map<string, Made[]> = new Map();
  private readonly madeOnDemand: Set<Made> = new Set();
  /** How often it has given out a form of each origin. Tests read it to know which they have run. */
  readonly given: { prebuilt: number; onDemand: number } = { prebuilt: 0, onDemand: 0 };

  constructor(
    private readonly language: string,
    private readonly make: (settings: Settings, instruction: Instruction, variant: Variant) => Made,
  ) {}

  find(settings: Settings, instruction: Instruction, variant: Variant): Made {
    const { wide, flags } = variant;
    const details = `${wide ? ' wide' : ''}${flags ? ` after ${flags}` : ''}`;
    return this.findByName(formKey(instruction) + details + (settings.journal ? ' journal' : ''), settings, () =>
      this.make(settings, instruction, variant),
    );
  }

  findByName(name: string, settings: Settings, make: () => Made): Made {
    let known = this.made.get(name);
    if (!known) {
      known = findPrebuilt<Made[]>(`${this.language} ${name}`) ?? [];
      this.made.set(name, known);
    }
    let found = known.find((made) => isValidFor(settings, made));
    if (!found) {
      found = make();
      known.push(found);
      this.madeOnDemand.add(found);
    }
    if (this.madeOnDemand.has(found)) this.given.onDemand++;
    else this.given.prebuilt++;
    return found;
  }

  /** All that it has, under the keys by which it is found in the prebuilt file. */
  entries(): [string, Made[]][] {
    return [...this.made].map(([name, made]) => [`${this.language} ${name}`, made]);
  }
}
