// A function's annotated disassembly, beside the code that was made of it.
import type { BlockProfile, FunctionProfile, InstructionProfile, Profile, TranslationProfile } from '../profile.js';
import {
  baseName,
  byteSize,
  fallbackList,
  grouped,
  milliseconds,
  percent,
  placeWords,
  shownNames,
  TARGET,
} from '../wording.js';
import { bar } from './bars.js';
import { highlighted, html, type Language, type Markup } from './markup.js';
import { lineText, sourceLines } from './source-lines.js';

const TRANSLATIONS = 3;
const WASM_MARK = html`<mark title="It ran as WebAssembly">wasm</mark>`;

/** The source line, where it is not that of the instruction before. */
function sourceRow(
  { file, line }: InstructionProfile,
  last: InstructionProfile | undefined,
  profile: Profile,
): Markup | false {
  if (!file || !line || (last?.file === file && last.line === line)) return false;
  return html`<tr class="source"><td colspan="6" class="name"><span title="${file}">${baseName(file)}:${line}</span> ${lineText(profile, file, line)}`;
}

function row(instruction: InstructionProfile, isWasm: boolean, nameOf: (symbol: string) => string): Markup {
  const { address, count, interpreted } = instruction;
  // An outer product shows its tile's use in the place of lanes.
  const {
    tileProducts: lanes = instruction.lanes,
    activeTileProducts: activeLanes = instruction.activeLanes,
    activeTileProducts: usefulLanes = instruction.usefulLanes,
  } = instruction;
  const text = instruction.text.replace(TARGET, nameOf);
  // These would be said of every instruction.
  const { cold: _, engine: __, ...notable } = interpreted;
  const remark = fallbackList(notable);
  const parts = [
    ['lanes', usefulLanes],
    ['idle', activeLanes - usefulLanes],
  ] as const;
  return html`<tr><td class="address">${address.toString(16)}<td>${grouped(count)}<td class="optional">${lanes > 0 && bar(parts, lanes)}
<td>${lanes > 0 && percent(usefulLanes, lanes)}<td class="address optional">${lanes > 0 && percent(activeLanes, lanes)}
<td class="name">${isWasm && WASM_MARK}${text}${remark !== '' && html`<small>interpreted: ${remark}</small>`}`;
}

function disassembly(blocks: readonly BlockProfile[], profile: Profile, wasm: ReadonlySet<number>): Markup {
  const hottest = blocks.reduce((most, { count }) => Math.max(most, count), 1);
  const nameOf = shownNames(profile);
  const rows = ({ code, translations: [busiest] }: BlockProfile): Markup[] =>
    code.map(
      (each, index) => html`${sourceRow(each, code[index - 1], profile)}${row(each, wasm.has(busiest), nameOf)}`,
    );
  return html`<table class="listing"><thead><tr><th>address<th>count<th class="optional"><th>useful<th class="optional">active<th class="name">instruction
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

/** A link to the anchor opens the function, since it is inside. The style lifts it to the heading, to bring that into view. */
export function listing(profile: Profile, owner: FunctionProfile, index: number): Markup {
  const { name, demangled = name, instructions, blocks } = owner;
  const addresses = new Set(blocks.flatMap(({ translations }) => translations));
  const all = profile.translations.filter(({ address }) => addresses.has(address));
  const wasm = new Set(all.filter((each) => each.wasm).map(({ address }) => address));
  const hasWasm = blocks.some(({ translations: [busiest] }) => wasm.has(busiest));
  const translations = all.slice(0, TRANSLATIONS);
  return html`<details class="function" ${index < 3 && 'open'}><summary><code>${demangled}</code>
<span>${grouped(instructions)} instructions, ${percent(instructions, profile.instructions)}</span><span>${placeWords(owner)}</span>${hasWasm && WASM_MARK}</summary>
<a class="top" id="function-${index}"></a>${sourceLines(profile, owner)}<div class="panes"><div>${disassembly(blocks, profile, wasm)}</div>
<div class="generated">${translations.length > 0 ? translations.map(generated) : html`<p>It has no generated function of its own.</p>`}</div></div></details>`;
}
