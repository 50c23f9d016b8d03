import type { Instruction } from '../../../src/isa/instruction.js';
import { type Bound, type LoadedForm, measuresOf } from '../../backend/backend.js';
import { operandValue, wordOf } from '../../backend/operands.js';
import { hasFusedMultiplyAdd, type Run } from '../../backend/wasm/features.js';
import { Form } from '../../backend/wasm/form.js';
import type { Host } from '../../backend/wasm/host.js';
import { openStarter } from '../../backend/wasm/starter.js';
import { STENCILS, type Stencil } from '../../backend/wasm/stencil.js';
import { SIZE_BITS } from '../../backend/wasm/threaded/records.js';
import type { Variant } from '../../plan/closure-plan.js';
import type { Native } from '../../runtime/links.js';
import { closureSettings } from '../../specializer/settings.js';
import type { Binder } from '../block-decoder.js';
import type { Store } from './store.js';

export interface WasmForm extends LoadedForm {
  readonly code: Form;
  /** Its place in the table. */
  readonly slot: number;
  readonly name: string;
  /** The first word of each of its closures, and how many words each has. */
  readonly header: number;
  readonly length: number;
  readonly usesPc: boolean;
}

export interface WasmClosure extends Bound {
  readonly form: WasmForm;
  /** Its header and its operands, but for the pc. */
  readonly words: readonly number[];
}

/** Writes a closure where the driver will find it. */
export function placeClosure({ form, words }: WasmClosure, pc: number, target: Int32Array, at: number): void {
  for (let index = 0; index < words.length; index++) target[at + index] = words[index];
  if (!form.usesPc) return;
  const { operands } = form.code.stencil;
  for (let index = 0; index < operands.length; index++)
    if (operands[index][0] === 'pc') target[at + 1 + index] = wordOf(pc, operands[index][1]);
}

/** Has each form compiled before its first use. */
export class WasmBinder implements Binder<WasmClosure> {
  private readonly forms: Map<Stencil, WasmForm> = new Map();
  /** Those whose functions have not been made yet. */
  private pending: WasmForm[] = [];
  private readonly starterOf: (stencil: Stencil) => Run | undefined;

  constructor(
    private readonly host: Host,
    private readonly store: Store,
    private readonly journal: Native | undefined,
  ) {
    this.starterOf = openStarter(host);
  }

  load(instruction: Instruction, { flags }: Variant): WasmForm | undefined {
    const { cpu, memory } = this.host;
    const settings = closureSettings(cpu, hasFusedMultiplyAdd(memory), this.journal);
    const stencil = STENCILS.find(settings, instruction, { flags });
    if (stencil.main && !this.forms.has(stencil)) this.forms.set(stencil, this.add(stencil));
    return this.forms.get(stencil);
  }

  /** Makes the functions of all the forms that have been loaded, in one module. */
  compile(): void {
    const { pending, host, store } = this;
    if (pending.length === 0) return;
    const runs = host.compileAll(pending.map(({ code }) => code.asFunction()));
    for (let index = 0; index < runs.length; index++) store.table.set(pending[index].slot, runs[index]);
    this.pending = [];
  }

  private add(stencil: Stencil): WasmForm {
    const { host, store } = this;
    const code = new Form(stencil, host.resolve, host.cpu.vl);
    const run = this.starterOf(stencil);
    const slot = run ? store.install(run) : store.newSlot();
    const length = 1 + stencil.operands.length;
    const header = (slot << SIZE_BITS) | (4 * length);
    const usesPc = stencil.operands.some((operand) => operand[0] === 'pc');
    const { readsFlags, setsFlags, size, work } = measuresOf(stencil, host.cpu.vl);
    const form = { readsFlags, setsFlags, size, work, code, slot, name: `form${slot}`, header, length, usesPc };
    if (!run) this.pending.push(form);
    return form;
  }

  bind(form: WasmForm, instruction: Instruction): WasmClosure {
    const { operands } = form.code.stencil;
    const words = new Array<number>(form.length);
    words[0] = form.header;
    for (let index = 0; index < operands.length; index++)
      words[1 + index] = operands[index][0] === 'pc' ? 0 : operandValue(instruction, operands[index]);
    return { form, flow: instruction.encoding.flow, distance: instruction.imm, words };
  }
}
