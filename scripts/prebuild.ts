// Makes the closures of the common forms ahead of time, which stages the templates too. Its argument is the file to write.
import { readFileSync, writeFileSync } from 'node:fs';
import type { FormStore } from '../jit/backend/form-store.js';
import { CLOSURE_SOURCES } from '../jit/backend/js/closure.js';
import { Host } from '../jit/backend/wasm/host.js';
import { makeStarter, starterKey } from '../jit/backend/wasm/starter.js';
import { STENCILS, settlingStencil } from '../jit/backend/wasm/stencil.js';
import { type FormFacts, VARIANT_FLAGS } from '../jit/plan/closure-plan.js';
import { formKey } from '../jit/plan/forms.js';
import { packPrebuilt } from '../jit/prebuilt.js';
import { closureSettings, type Settings } from '../jit/specializer/settings.js';
import { TEMPLATE_LINKER } from '../jit/specializer/specializer.js';
import { assemble } from '../src/assembler/assemble.js';
import { Cpu } from '../src/core/cpu.js';
import { MAX_VL } from '../src/core/layout.js';
import { Memory } from '../src/core/memory/memory.js';
import { Machine } from '../src/index.js';
import { type Field, placeField } from '../src/isa/bit-pattern.js';
import { decode } from '../src/isa/decode.js';
import type { Encoding } from '../src/isa/format.js';
import type { Instruction } from '../src/isa/instruction.js';
import { FORMATS } from '../src/isa/table.js';

/** The lengths of real cores. */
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

const COMMON_CODE = assemble(readFileSync('scripts/common-forms.s'));
const COMMON_FORMS = Array.from(
  new Uint32Array(COMMON_CODE.bytes.slice().buffer),
  (word) => decode(word) as Instruction,
);

let seed = 1;

function random(limit: number): number {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * limit);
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

const { features } = new Machine({ engine: 'interp', wasm: false });
const settingsFor = (vl: number, hostFuses: boolean): Settings => closureSettings({ vl, features, fpcr: 0 }, hostFuses);

/** A form, and its variants if it reads the flags. */
function withFlagVariants<Made extends FormFacts>(
  store: FormStore<Made>,
  settings: Settings,
  instruction: Instruction,
): Made[] {
  const form = store.find(settings, instruction, {});
  return form.readsFlags
    ? [form, ...VARIANT_FLAGS.map((flags) => store.find(settings, instruction, { flags }))]
    : [form];
}

function make<Made extends FormFacts & { size: number; assumesSmall?: boolean }>(
  store: FormStore<Made>,
  forms: readonly Instruction[],
  hostFuses: boolean,
): void {
  const made = new Set<Made>();
  for (const instruction of forms) {
    if (!THOROUGH.test(instruction.family) && [...made].reduce((sum, { size }) => sum + size, 0) > MAX_OPS) break;
    for (const vl of LENGTHS) {
      const [form] = withFlagVariants(store, settingsFor(vl, hostFuses), instruction);
      made.add(form);
      if (form.assumesSmall) store.find(settingsFor(vl, hostFuses), instruction, { wide: true });
    }
  }
}

for (const forms of [
  ...FORMATS.flatMap(({ encodings }) => encodings).map(formsOf),
  ...COMMON_FORMS.map((form) => [form]),
]) {
  make(CLOSURE_SOURCES, forms, false);
  for (const hostFuses of [false, true]) make(STENCILS, forms, hostFuses);
}
for (let vl = 128; vl <= MAX_VL; vl += 128) settlingStencil(settingsFor(vl, false));

const common = LENGTHS.flatMap((vl) =>
  COMMON_FORMS.flatMap((form) => withFlagVariants(STENCILS, settingsFor(vl, true), form)),
);
const starters = [false, true].map((isShared) => {
  const memory = new Memory(undefined, true, isShared);
  const host = new Host(new Cpu(memory, 128, features), memory.arena.wasmMemory as WebAssembly.Memory, new Map());
  const stencils = [...new Set(common)].filter(
    ({ main, hostFuses }) => main && !main.repeats && hostFuses === undefined,
  );
  return [starterKey(host), makeStarter(host, stencils)] as const;
});
const entries = [...TEMPLATE_LINKER.staged, ...CLOSURE_SOURCES.entries(), ...STENCILS.entries(), ...starters];
writeFileSync(process.argv[2], Buffer.concat(packPrebuilt(entries)));
