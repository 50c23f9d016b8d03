import type { Lowering } from '../backend/lowering.js';
import type { Statement } from '../backend/statements.js';
import { hostHas } from '../backend/wasm/abilities.js';
import { WasmEmitter } from '../backend/wasm/emitter.js';
import type { Host } from '../backend/wasm/host.js';
import { chooseLocals } from '../backend/wasm/locals.js';
import { WasmLowering } from '../backend/wasm/lowering.js';
import type { Module } from '../backend/wasm/module/code.js';
import { printModule } from '../backend/wasm/module/text.js';
import type { RegionCode } from '../cache/translations.js';
import type { Backend, RegionOptions } from './backend.js';
import type { Style } from './block-plan.js';

const STYLE: Style = {
  // A piece is one segment, which is lowered once. The emitter repeats it.
  unrollBudget: 0,
  skipsIdle: false,
  hasLongWords: true,
  // The host swaps in optimized code only between calls.
  nodesPerCall: 200_000,
};

export class WasmBackend implements Backend {
  readonly style: Style = STYLE;
  readonly maxSize = 8000;
  readonly sizeLimit: number = 2 * this.maxSize;

  constructor(private readonly host: Host) {}

  get fuses(): boolean {
    return hostHas('fused multiply-add', this.host.memory);
  }

  newLowering(): Lowering {
    return new WasmLowering();
  }

  compileRegion(body: readonly Statement[], options: RegionOptions): RegionCode {
    const { name, usesLocals, isAnnotated, isCounted, callsRoutine } = options;
    const { vl } = this.host.cpu;
    // Routines read the vector registers where they are.
    const held = usesLocals ? chooseLocals(body, vl, !callsRoutine) : new Map();
    const emit = (omitsCounting: boolean): Module =>
      new WasmEmitter({
        vl,
        held,
        isAnnotated,
        omitsCounting,
        hoists: usesLocals,
        isRelaxed: hostHas('relaxed moves', this.host.memory),
      }).region(name, body);
    const module = emit(false);
    return {
      run: this.host.compile([module]).get(0),
      source: '',
      wasm: isAnnotated ? printModule(isCounted ? emit(true) : module) : undefined,
    };
  }
}
