// Adds to the archives of forms the WebAssembly that every engine runs: the services, with the decoder and the paster,
// and the natives. It is a step of its own since it is quick, and the forms need not be made again when it changes.
import * as fs from 'node:fs';
import { byLanes } from '../../jit/backend/wasm/by-lanes.js';
import { type CompiledNames, Host } from '../../jit/backend/wasm/host.js';
import { encodeModules } from '../../jit/backend/wasm/module/binary.js';
import { type Code, code, i32, type Module } from '../../jit/backend/wasm/module/code.js';
import { SERVICES } from '../../jit/backend/wasm/services.js';
import { storeWord } from '../../jit/backend/wasm/symbols.js';
import { Paster } from '../../jit/baseline/paster.js';
import type { PasterQuestions } from '../../jit/baseline/stencils.js';
import { Blocks } from '../../jit/cache/blocks.js';
import { ModeKeys } from '../../jit/cache/mode-keys.js';
import { encodeServices } from '../../jit/dispatch/wasm-services.js';
import { linksBeside } from '../../jit/forms/links.js';
import { Decoder, type DecoderQuestions } from '../../jit/frontend/decoder.js';
import { Archive, fileReader, type Reader } from '../../jit/prebuilt.js';
import { CallTree } from '../../jit/profiling/call-tree.js';
import { type Native, nativeNames } from '../../jit/runtime/links.js';
import { MISSED_ADDRESS, QUESTION_ARGUMENTS } from '../../jit/runtime/scratch.js';
import { Cpu } from '../../src/core/cpu.js';
import { Memory } from '../../src/core/memory/memory.js';
import { CPU_MODELS, chooseFeatures } from '../../src/machine/models.js';
import { json, withRecords } from './archive.js';
import type { Callable } from './compiler/closures.js';
import { Compiler } from './compiler/compiler.js';
import { after } from './compiler/expressions.js';
import { guarded } from './compiler/heap.js';
import { asKind, asWord, binary, type Computed, ofWord, Unsupported } from './compiler/values.js';

const memory = new Memory(1 << 20, true);
const cpu = new Cpu(memory, 128, chooseFeatures(CPU_MODELS.max, []));
const compiler = new Compiler(cpu);
const linkNamed = linksBeside([]);
const names: CompiledNames = { questions: [], methods: [], natives: [] };

/** Stands for an object in JavaScript. Compiled code puts the arguments in scratch space, and asks by number. */
function questions<Questions>(): Questions {
  const asking = (name: string): Callable => {
    const standIn = (): void => {};
    if (!names.questions.includes(name)) names.questions.push(name);
    compiler.builtins.set(standIn, ({ args }) => {
      const passed = args.map(
        (arg, at): Code => code('f64.store', [i32(0), asKind('real', arg)], QUESTION_ARGUMENTS + 8 * at),
      );
      return after(passed, ofWord(code('call', [i32(names.questions.indexOf(name))], 'ask'))) as Computed;
    });
    return standIn;
  };
  return new Proxy({}, { get: (_, name) => asking(name as string) }) as Questions;
}

function methodsOf<Owner>(label: string, owner: Owner, methods: readonly (keyof Owner & string)[]): Module[] {
  names.methods.push(...methods.map((method) => [label, method] as const));
  return methods.map((method) => compiler.entry(method, owner[method] as Callable, owner));
}

const blocks = new Blocks(cpu);
const methods = [
  ...methodsOf('decoder', new Decoder(cpu, blocks, new ModeKeys(cpu), questions<DecoderQuestions>()), ['decode']),
  ...methodsOf('calls', new CallTree(cpu), ['take']),
  ...methodsOf('blocks', blocks, ['newTarget']),
  ...methodsOf('paster', new Paster(cpu, blocks, questions<PasterQuestions>()), [
    'choose',
    'release',
    'sort',
    'cut',
    'paste',
  ]),
];

compiler.builtins.set(memory.locate, ({ args: [low, high, bytes, isWrite] }) => {
  const request = asWord(binary('+', binary('*', 2, bytes), isWrite));
  const passed = [storeWord(MISSED_ADDRESS, asWord(low)), storeWord(MISSED_ADDRESS + 4, asWord(high))];
  return after(passed, ofWord(code('call', [request], 'locate'), 'u')) as Computed;
});

/** Those that need BigInt or the machine's own objects stay in JavaScript. */
const natives = nativeNames().flatMap((name): Module[] => {
  try {
    const module = compiler.entry(name, byLanes(guarded(cpu), linkNamed(name) as Native));
    names.natives.push(name);
    return [{ ...module, imports: SERVICES }];
  } catch (error) {
    if (error instanceof Unsupported) return [];
    throw error;
  }
});

function checked(bytes: Uint8Array<ArrayBuffer>): Uint8Array {
  new WebAssembly.Module(bytes);
  return bytes;
}

const archiveAt = (path: string): Archive => new Archive(fileReader(fs, () => undefined as never, path) as Reader);

const [whole, forBrowsers, facts, ...inputs] = process.argv.slice(2);
// A page loads the table of encodings anyway, so only the whole archive gets the profiler's facts.
const factRecords = Object.fromEntries(['facts', 'fact legend'].map((name) => [name, archiveAt(facts).bytes(name)]));
for (const [index, path] of inputs.entries()) {
  const host = new Host(cpu, memory.arena.wasmMemory as WebAssembly.Memory, linkNamed, archiveAt(path));
  const records = {
    services: checked(encodeServices(host, methods)),
    'compiled natives': checked(encodeModules(natives, host.target)),
    'compiled names': json(names),
    natives: json(host.nativeNames),
    constants: host.constants,
    ...(index === 0 && factRecords),
  };
  fs.writeFileSync([whole, forBrowsers][index], withRecords(fs.readFileSync(path), records));
}
