import type { Style } from '../../plan/block-plan.js';
import type { Backend, RegionCode, RegionOptions } from '../backend.js';
import type { Lowering } from '../lowering.js';
import type { Statement } from '../statements.js';
import { WasmEmitter } from './emitter.js';
import { hasFusedMultiplyAdd, hasRelaxedMoves } from './features.js';
import type { Host } from './host.js';
import { chooseLocals } from './locals.js';
import { WasmLowering } from './lowering.js';
import type { Module } from './module/code.js';
import { printModule } from './module/text.js';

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
  readonly isWasm = true;
  readonly maxSize = 8000;

  constructor(private readonly host: Host) {}

  get fuses(): boolean {
    return hasFusedMultiplyAdd(this.host.memory);
  }

  newLowering(): Lowering {
    return new WasmLowering();
  }

  compileRegion(body: readonly Statement[], options: RegionOptions): RegionCode {
    const { name, usesLocals, isAnnotated, isCounted, callsRoutine } = options;
    const { vl } = this.host.cpu;
    // Routines and profilers read the vector registers where they are.
    const held = usesLocals ? chooseLocals(body, vl, !isCounted && !callsRoutine) : new Map();
    const emit = (omitsCounting: boolean): Module =>
      new WasmEmitter({ vl, held, isAnnotated, omitsCounting, isRelaxed: hasRelaxedMoves(this.host.memory) }).region(
        name,
        body,
      );
    const module = emit(false);
    return {
      run: this.host.compile(module),
      source: '',
      wasm: isAnnotated ? printModule(isCounted ? emit(true) : module) : undefined,
    };
  }
}
