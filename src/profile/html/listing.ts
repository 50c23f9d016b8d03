// A function's annotated disassembly, beside the code that was made of it.
import type { BlockProfile, FunctionProfile, InstructionProfile, Profile, TranslationProfile } from '../profile.js';
import { baseName, byteSize, fallbackList, grouped, milliseconds, percent, placeWords } from '../wording.js';
import { bar } from './bars.js';
import { highlighted, html, type Language, type Markup } from './markup.js';

const TRANSLATIONS = 3;
const WASM_MARK = html`<mark title="It ran as WebAssembly">wasm</mark>`;

/** The source line, where it is not that of the instruction before. */
function sourceRow(
  { file, line }: InstructionProfile,
  last: InstructionProfile | undefined,
  { sources }: Profile,
): Markup | false {
  if (!file || !line || (last?.file === file && last.line === line)) return false;
  const text = sources?.[file]?.[line]?.trim().replaceAll('\t', ' ') ?? '';
  return html`<tr class="source"><td colspan="5" title="${file}">${baseName(file)}:${line}<td class="name"><div title="${text}">${text}</div>`;
}

function row(instruction: InstructionProfile, isWasm: boolean): Markup {
  const { address, text, count, lanes, activeLanes, usefulLanes, interpreted } = instruction;
  // These would be said of every instruction.
  const { cold: _, engine: __, ...notable } = interpreted;
  const remark = fallbackList(notable);
  const parts = [
    ['lanes', usefulLanes],
    ['idle', activeLanes - usefulLanes],
  ] as const;
  return html`<tr><td class="address">${address.toString(16)}<td>${grouped(count)}<td>${lanes > 0 && bar(parts, lanes)}
<td>${lanes > 0 && percent(usefulLanes, lanes)}<td class="address">${lanes > 0 && percent(activeLanes, lanes)}
<td class="name">${isWasm && WASM_MARK}${text}${remark !== '' && html`<small>interpreted: ${remark}</small>`}`;
}

function disassembly(blocks: readonly BlockProfile[], profile: Profile, wasm: ReadonlySet<number>): Markup {
  const hottest = blocks.reduce((most, { count }) => Math.max(most, count), 1);
  const rows = ({ code, translations: [busiest] }: BlockProfile): Markup[] =>
    code.map((each, index) => html`${sourceRow(each, code[index - 1], profile)}${row(each, wasm.has(busiest))}`);
  return html`<table class="listing"><thead><tr><th>address<th>count<th colspan="2">useful lanes<th>active<th class="name">instruction
${blocks.map((block) => html`<tbody style="--share:${(block.count / hottest).toFixed(2)}">${rows(block)}`)}</table>`;
}

/** Where there is WebAssembly, that is what ran. */
export const workingCode = ({ source, wasm }: TranslationProfile): { text: string; language: Language } =>
  wasm ? { text: wasm, language: 'WebAssembly' } : { text: source, language: 'JavaScript' };

function generated(translation: TranslationProfile, index: number): Markup {
  const { name, hostMs, source, wasm } = translation;
  const { text, language } = workingCode(translation);
  return html`<details ${index === 0 && 'open'}><summary><code>${name}</code>
<span>ran as ${language} for ${milliseconds(hostMs)}, ${byteSize(text.length)} of text</span></summary>
<pre>${highlighted(text, language)}</pre>${!!wasm && html`<p>The same instructions as JavaScript, which did not run:</p><pre>${highlighted(source, 'JavaScript')}</pre>`}</details>`;
}

export function listing(profile: Profile, owner: FunctionProfile, index: number): Markup {
  const { name, demangled = name, instructions, blocks } = owner;
  const addresses = new Set(blocks.flatMap(({ translations }) => translations));
  const all = profile.translations.filter(({ address }) => addresses.has(address));
  const wasm = new Set(all.filter((each) => each.wasm).map(({ address }) => address));
  const hasWasm = blocks.some(({ translations: [busiest] }) => wasm.has(busiest));
  const translations = all.slice(0, TRANSLATIONS);
  return html`<details class="function" ${index < 3 && 'open'}><summary><code>${demangled}</code>
<span>${grouped(instructions)} instructions, ${percent(instructions, profile.instructions)}</span><span>${placeWords(owner)}</span>${hasWasm && WASM_MARK}</summary>
<div class="panes" id="function-${index}"><div>${disassembly(blocks, profile, wasm)}</div>
<div class="generated">${translations.length > 0 ? translations.map(generated) : html`<p>It has no generated function of its own.</p>`}</div></div></details>`;
}
