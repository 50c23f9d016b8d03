import type { Cpu } from '../../src/core/cpu.js';
import { hostHas } from '../backend/wasm/abilities.js';
import { RefusedModuleError } from '../backend/wasm/instantiate.js';
import { Blocks } from '../cache/blocks.js';
import { Generalities } from '../cache/generalities.js';
import { ModeKeys } from '../cache/mode-keys.js';
import { linksBeside } from '../forms/links.js';
import { Binder } from '../frontend/binder.js';
import type { CodeSource } from '../frontend/code-source.js';
import { Decoder } from '../frontend/decoder.js';
import { answersForDecoder } from '../frontend/front-end.js';
import { CodeReader } from '../frontend/reader.js';
import { Counts } from '../runtime/counts.js';
import type { Native } from '../runtime/links.js';
import { HEADER } from '../runtime/records.js';
import { Dispatcher } from './dispatcher.js';
import { JavaScriptTarget } from './javascript-target.js';
import type { JitOptions } from './options.js';
import type { Target } from './target.js';
import { WasmTarget } from './wasm-target.js';

function journalNative(journal: NonNullable<JitOptions['journal']>): Native {
  const note = (offset: number, bytes: number): number => {
    journal(offset >>> 0, bytes);
    return 0;
  };
  return { name: 'journal', args: [32, 32], returns: 32, bind: () => note };
}

/** Puts an engine together. It runs as WebAssembly if that is wanted, and the host has it with vector instructions. */
export function createJit(cpu: Cpu, code: CodeSource, options: JitOptions): Dispatcher {
  const { probe, usesWasm = true, counts = new Counts() } = options;
  const { wasmMemory } = cpu.memory.arena;
  const journal = options.journal && journalNative(options.journal);
  const linkNamed = linksBeside(journal ? [journal] : []);
  const [blocks, keys] = [new Blocks(cpu), new ModeKeys(cpu)];
  try {
    const target: Target =
      usesWasm && wasmMemory && hostHas('vectors', wasmMemory)
        ? new WasmTarget(cpu, wasmMemory, linkNamed, probe)
        : new JavaScriptTarget(cpu, blocks, linkNamed, probe);
    const binder = new Binder(cpu, code, blocks, keys, target, counts, journal);
    const reader = new CodeReader(cpu.memory, code, blocks, binder.tables);
    const parts = { cpu, code, blocks, keys, reader, binder, generalities: new Generalities(), counts };
    const answers = answersForDecoder(parts, probe?.answers);
    const decoder = target.host?.compiled<Decoder>('decoder', answers) ?? new Decoder(cpu, blocks, keys, answers);
    blocks.words[HEADER.isProfiled] = Number(probe !== undefined);
    return new Dispatcher({ ...parts, decoder, target, options, journal });
  } catch (error) {
    if (!(error instanceof RefusedModuleError)) throw error;
    options.onRefusal?.(error);
    return createJit(cpu, code, { ...options, usesWasm: false });
  }
}
