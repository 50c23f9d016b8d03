// Writes the archive of the forms and the decoding tables, and the smaller one for browsers, to the files that it is given.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { deflateRawSync } from 'node:zlib';
import { Host } from '../../jit/backend/wasm/host.js';
import { encodeModules } from '../../jit/backend/wasm/module/binary.js';
import type { Module } from '../../jit/backend/wasm/module/code.js';
import { NO_SYMBOL } from '../../jit/backend/wasm/symbols.js';
import { abilities, trialOf } from '../../jit/backend/wasm/trials.js';
import { HOLE_NUMBERS, HOLES, type JavaScriptForm, type Stencil, type WasmForm } from '../../jit/forms/form.js';
import { linksBeside } from '../../jit/forms/links.js';
import {
  formsName,
  indexName,
  moduleName,
  scriptName,
  selectorOf,
  storedText,
} from '../../jit/forms/prebuilt-forms.js';
import type { Operand } from '../../jit/runtime/operands.js';
import { TEMPLATE_LINKER } from '../../jit/specializer/specializer.js';
import { Cpu } from '../../src/core/cpu.js';
import { Memory } from '../../src/core/memory/memory.js';
import { isSve } from '../../src/isa/classes.js';
import { EMPTY_ARCHIVE, json, text, withRecords } from './archive.js';
import { type Chosen, chooseForms, features } from './choose.js';
import { tabulate } from './tables.js';

const LANGUAGES = ['js', 'wasm'] as const;
/** A run pays for the whole of each pack that it needs, so a pack ends once its forms have this many ops. */
const MAX_PACK_OPS = { common: 20_000, rare: 6000 };

const bytesOf = (words: Int32Array): Uint8Array => new Uint8Array(words.buffer);

/** Forms that are likely to be wanted together, and that a host can take together. */
function packsOf(chosen: readonly Chosen[]): Chosen[][] {
  const packs: Chosen[][] = [];
  const open = new Map<string, { members: Chosen[]; ops: number }>();
  for (const each of chosen) {
    const { form, language, isCommon, word } = each;
    const kind = `${language} ${form.vl} ${form.hostFuses} ${isCommon && `common ${isSve(word)}`}`;
    let pack = open.get(kind);
    if (!pack || pack.ops > MAX_PACK_OPS[isCommon ? 'common' : 'rare']) {
      pack = { members: [], ops: 0 };
      open.set(kind, pack);
      packs.push(pack.members);
    }
    pack.members.push(each);
    pack.ops += form.size;
  }
  return packs;
}

/** Where each form's entries begin, and then the entries. */
function indexOf(entries: readonly (readonly number[])[]): Int32Array {
  const starts = [entries.length + 1];
  for (const own of entries) starts.push(starts[starts.length - 1] + own.length);
  return Int32Array.from([starts, entries.flat()].flat());
}

/** The same stencil with the values of its symbols put in, so that pasting it needs none of their modules. */
function resolved(stencil: Stencil, host: Host): Stencil {
  const holes = stencil.holes.slice();
  for (let at = 0; at < holes.length; at += HOLE_NUMBERS) {
    if (holes[at + 1] !== HOLES.symbol) continue;
    holes[at + 3] += host.resolve(stencil.symbols[holes[at + 2]]);
    holes[at + 2] = 0;
  }
  return { ...stencil, holes, symbols: [NO_SYMBOL] };
}

function archiveOf(chosen: readonly Chosen[], templates: object): Buffer {
  const records = new Map<string, Uint8Array>();
  const deflated = new Set<string>();
  const memory = new Memory(1 << 20, true);
  const host = new Host(new Cpu(memory, 128, features), memory.arena.wasmMemory as WebAssembly.Memory, linksBeside([]));
  const wanted = new Map<string, { number: number; operands: Operand[] }>();
  for (const { key, form } of chosen) {
    if (!wanted.has(key)) wanted.set(key, { number: wanted.size, operands: [] });
    wanted.get(key)?.operands.push(...form.operands);
  }

  const entries = { js: [...wanted].map((): number[] => []), wasm: [...wanted].map((): number[] => []) };
  for (const [pack, members] of packsOf(chosen).entries()) {
    const modules: Module[] = [];
    const factories: string[] = [];
    const hasScript = members[0].isCommon && members[0].form.vl === undefined;
    let forms = '';
    for (const { form, variant, language, key } of members) {
      const { module, stencil, ...rest } = form as WasmForm & JavaScriptForm;
      const data = { ...rest, stencil: stencil && JSON.stringify(resolved(stencil as Stencil, host)) };
      const start = forms.length;
      const factory = `function (${data.links}) { return (${data.source}); }`;
      const index = module ? modules.push(module) - 1 : hasScript ? factories.push(factory) - 1 : undefined;
      forms += storedText(index === undefined ? data : { ...data, packed: [pack, index] });
      entries[language][wanted.get(key)?.number as number].push(
        selectorOf(variant, form.vl),
        pack,
        start,
        forms.length,
      );
    }
    // The JavaScript of rare forms would be half of the package.
    if (modules.length === 0 && !members[0].isCommon) deflated.add(formsName(pack));
    records.set(formsName(pack), deflated.has(formsName(pack)) ? deflateRawSync(forms) : text(forms));
    if (factories.length > 0) records.set(scriptName(pack), text(`'use strict'; [${factories.join(',\n')}]`));
    if (modules.length > 0) records.set(moduleName(pack), encodeModules(modules, host.target));
  }
  for (const language of LANGUAGES) records.set(indexName(language), bytesOf(indexOf(entries[language])));

  const { tables, legend } = tabulate(wanted);
  records.set('tables', tables).set('legend', json(legend)).set('templates', json(templates));
  for (const ability of abilities()) records.set(ability, trialOf(ability));
  records.set('natives', json(host.nativeNames)).set('constants', host.constants);
  return withRecords(EMPTY_ARCHIVE, Object.fromEntries(records), deflated);
}

if (isMainThread) {
  const [whole, forBrowsers] = process.argv.slice(2);
  const javaScript = once(new Worker(new URL(import.meta.url)), 'message');
  const wasm = chooseForms('wasm');
  // Nearly every browser has WebAssembly, and can make JavaScript forms on demand if it has not.
  writeFileSync(
    forBrowsers,
    archiveOf(
      wasm.filter(({ isCommon }) => isCommon),
      {},
    ),
  );
  writeFileSync(whole, archiveOf([...wasm, ...(await javaScript)[0]], Object.fromEntries(TEMPLATE_LINKER.staged)));
} else parentPort?.postMessage(chooseForms('js'));
