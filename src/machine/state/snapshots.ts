import { FPCR_OFFSET, SVCR_OFFSET } from '../../core/layout.js';
import { checkImage, restoreImage, takeImage } from '../../core/memory/image.js';
import type { SpanTree } from '../../core/memory/span-tree.js';
import type { Block } from '../calls/arrays.js';
import type { Calls } from '../calls/calls.js';
import type { Resident, SavedResident } from '../calls/resident.js';
import type { Linker, SavedFiles } from '../load/linker.js';
import type { Runner } from '../run/runner.js';
import { restoreRegisters, saveRegisters } from './saved-registers.js';
import type { SavedState } from './snapshot-format.js';

/** The part of a snapshot that only the machine that took it has a use for. */
interface OwnPart {
  readonly arrays: SpanTree<Block>;
  readonly files: SavedFiles;
  readonly resident: Resident | undefined;
  readonly process: SavedResident | undefined;
}

/** Takes a machine's snapshots, and goes back to them and to those of other machines. */
export class Snapshots {
  /** They are kept here so that a snapshot does not keep its machine alive. */
  private readonly ownParts = new WeakMap<SavedState, OwnPart>();

  constructor(
    private readonly runner: Runner,
    private readonly calls: Calls,
    private readonly linker: Linker,
  ) {}

  take(copiesFiles = true): SavedState {
    const { runner, calls, linker } = this;
    const { cpu, clock } = runner;
    const process = calls.resident?.save();
    const memory = takeImage(cpu.memory.space, copiesFiles);
    const state = {
      vl: cpu.nvl,
      svl: cpu.svl,
      context: saveRegisters(cpu),
      callStack: calls.stack,
      counter: clock?.value,
      memory,
    };
    this.ownParts.set(state, { arrays: calls.arrays.save(), files: linker.save(), resident: calls.resident, process });
    return state;
  }

  /** If it throws, nothing has changed. */
  restore(state: SavedState): void {
    const { runner, calls, linker } = this;
    const { cpu, clock } = runner;
    const own = this.ownParts.get(state);
    const { resident, process } = own ?? { resident: calls.resident, process: calls.resident?.adopt() };
    this.check(state, resident);
    process?.check();
    if (calls.resident !== resident) calls.resident?.close();
    process?.restore(state.memory);
    calls.resident = resident;
    const { arrays } = calls;
    arrays.restore(own?.arrays ?? arrays.foundIn(state.memory), () => restoreImage(cpu.memory.space, state.memory));
    restoreRegisters(cpu, state.context);
    if (clock) clock.value = state.counter ?? 0n;
    linker.restore(own?.files);
    calls.stack = state.callStack;
    calls.losses++;
    runner.restores++;
    runner.startAfresh();
  }

  /** Does something, and takes it back if it throws, unless the machine is in a state that cannot be brought back. */
  attempt<Result>(action: () => Result): Result {
    const before = unlessRefused(() => this.take(false));
    try {
      return action();
    } catch (error) {
      if (before) unlessRefused(() => this.restore(before));
      throw error;
    }
  }

  private check({ vl, svl, context, counter, memory }: SavedState, savedResident: Resident | undefined): void {
    const { cpu, clock } = this.runner;
    const { resident, isBusy } = this.calls;
    if (vl !== cpu.nvl) throw new RangeError(`the snapshot's vector length is ${vl}, and this machine's is ${cpu.nvl}`);
    if (svl !== undefined && svl !== cpu.svl)
      throw new RangeError(`the snapshot's streaming length is ${svl}, and this machine's is ${cpu.svl}`);
    if (context.registers[SVCR_OFFSET] !== 0 && !cpu.features.has('sme'))
      throw new RangeError('the snapshot has streaming mode or ZA on, and this machine has no SME');
    if (new DataView(context.registers.buffer).getUint32(FPCR_OFFSET, true) & ~cpu.fpcrMask)
      throw new RangeError("the snapshot's FPCR has bits of the feature afp or ebf16, which this CPU lacks");
    if (counter !== undefined && !clock)
      throw new RangeError("the snapshot's clock counts instructions, so this machine needs clock: 'instructions' too");
    if (resident && resident !== savedResident && isBusy)
      throw new RangeError("the snapshot lacks the library's process, so it cannot be restored while that is running");
    checkImage(cpu.memory.space, memory);
  }
}

/** A snapshot or a restore is refused with a `RangeError`. */
function unlessRefused<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
