import type { Cpu } from '../../src/core/cpu.js';
import { JavaScriptCompiler } from '../backend/js/compiler.js';
import { hostHas } from '../backend/wasm/abilities.js';
import { Host } from '../backend/wasm/host.js';
import { compileModule, instantiate, prebuiltModule, type Run } from '../backend/wasm/instantiate.js';
import type { Module } from '../backend/wasm/module/code.js';
import { SERVICES } from '../backend/wasm/services.js';
import type { WasmForm } from '../forms/form.js';
import { moduleName } from '../forms/prebuilt-forms.js';
import { type Archive, prebuilt } from '../prebuilt.js';
import type { Probe } from '../profiling/probe.js';
import type { Link } from '../runtime/links.js';
import { COUNTING_SLOTS } from '../runtime/records.js';
import type { Target } from './target.js';
import { encodeServices } from './wasm-services.js';

/** Everything runs as WebAssembly, and so does the driver: a call between the languages costs more than a short block. */
export class WasmTarget implements Target {
  readonly language = 'wasm';
  readonly compiler: JavaScriptCompiler;
  readonly host: Host;
  readonly drive: Run;
  private readonly archive: Archive | undefined = prebuilt();
  /** The functions of each pack that has been needed. */
  private readonly packs: Map<number, WebAssembly.Table> = new Map();
  /** The functions of forms that were made on demand, by slot. They wait to share a module. */
  private readonly pending: Map<number, Module> = new Map();

  constructor(cpu: Cpu, memory: WebAssembly.Memory, linkNamed: (name: string) => Link, probe: Probe | undefined) {
    const { archive } = this;
    const host = new Host(cpu, memory, linkNamed, archive);
    const module = archive ? prebuiltModule(archive, 'services', memory) : compileModule(encodeServices(host), memory);
    const count = (request: number): number | undefined => probe?.serve(request);
    const services = instantiate(module, { ...host.natives, count, memory, table: host.table });
    for (let index = 0; index < SERVICES.length; index++) host.env[SERVICES[index]] = services.get(index);
    this.drive = services.get(SERVICES.length + (probe ? 2 : 0));
    if (probe) host.env.call = services.get(SERVICES.length + 1);
    // They are the first slots that are given out.
    for (let slot = COUNTING_SLOTS.gauged; slot <= COUNTING_SLOTS.note; slot++)
      host.install(probe ? services.get(SERVICES.length + 2 + slot) : null);
    host.methodAt = (index) => services.get(SERVICES.length + 3 + COUNTING_SLOTS.note + index);
    this.host = host;
    this.compiler = new JavaScriptCompiler(cpu, linkNamed);
  }

  hostFuses(): boolean {
    return hostHas('fused multiply-add', this.host.memory);
  }

  fixesLength({ repeats }: WasmForm): boolean {
    return repeats === true;
  }

  load({ module, packed }: WasmForm): number {
    if (packed) return this.host.install(this.pack(packed[0]).get(packed[1]));
    const slot = this.host.install(null);
    this.pending.set(slot, module as Module);
    return slot;
  }

  flush(): void {
    const { host, pending } = this;
    if (pending.size === 0) return;
    const functions = host.compile([...pending.values()]);
    for (const [index, slot] of [...pending.keys()].entries()) host.table.set(slot, functions.get(index));
    pending.clear();
  }

  private pack(number: number): WebAssembly.Table {
    const { host, packs } = this;
    if (!packs.has(number))
      packs.set(
        number,
        instantiate(prebuiltModule(this.archive as Archive, moduleName(number), host.memory), host.env),
      );
    return packs.get(number) as WebAssembly.Table;
  }
}
