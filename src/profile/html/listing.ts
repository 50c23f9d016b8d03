// A function's annotated disassembly, beside the JavaScript that was made of it.
import type { BlockProfile, FunctionProfile, InstructionProfile, Profile, TranslationProfile } from '../profile.js';
import { baseName, byteSize, fallbackList, grouped, milliseconds, percent, placeWords } from '../wording.js';
import { bar } from './bars.js';
import { highlighted, html, type Markup } from './markup.js';

const TRANSLATIONS = 3;
const SOURCE_LINES = 1000;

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

function row({ address, text, count, lanes, activeLanes, usefulLanes, interpreted }: InstructionProfile): Markup {
  // All code starts cold, and that needs no remark.
  const { cold: _, engine: __, ...notable } = interpreted;
  const remark = fallbackList(notable);
  const parts = [
    ['lanes', usefulLanes],
    ['idle', activeLanes - usefulLanes],
  ] as const;
  return html`<tr><td class="address">${address.toString(16)}<td>${grouped(count)}<td>${lanes > 0 && bar(parts, lanes)}
<td>${lanes > 0 && percent(usefulLanes, lanes)}<td class="address">${lanes > 0 && percent(activeLanes, lanes)}
<td class="name">${text}${remark !== '' && html`<small>interpreted: ${remark}</small>`}`;
}

function disassembly(blocks: readonly BlockProfile[], profile: Profile): Markup {
  const hottest = blocks.reduce((most, { count }) => Math.max(most, count), 1);
  const rows = (code: BlockProfile['code']): Markup[] =>
    code.map((each, index) => html`${sourceRow(each, code[index - 1], profile)}${row(each)}`);
  return html`<table class="listing"><thead><tr><th>address<th>count<th colspan="2">useful lanes<th>active<th class="name">instruction
${blocks.map(({ count, code }) => html`<tbody style="--share:${(count / hottest).toFixed(2)}">${rows(code)}`)}</table>`;
}

function generated({ name, hostMs, source }: TranslationProfile, index: number): Markup {
  const lines = source.split('\n');
  const rest = lines.length > SOURCE_LINES ? [`// and ${grouped(lines.length - SOURCE_LINES)} more lines`] : [];
  return html`<details ${index === 0 && 'open'}><summary><code>${name}</code>
<span>${byteSize(source.length)} of JavaScript, run for ${milliseconds(hostMs)}</span></summary>
<pre>${highlighted([...lines.slice(0, SOURCE_LINES), ...rest])}</pre></details>`;
}

export function listing(profile: Profile, owner: FunctionProfile, index: number): Markup {
  const { name, demangled = name, instructions, blocks } = owner;
  const addresses = new Set(blocks.flatMap(({ translations }) => translations));
  const translations = profile.translations.filter(({ address }) => addresses.has(address)).slice(0, TRANSLATIONS);
  return html`<details class="function" ${index < 3 && 'open'}><summary><code>${demangled}</code>
<span>${grouped(instructions)} instructions, ${percent(instructions, profile.instructions)}</span><span>${placeWords(owner)}</span></summary>
<div class="panes" id="function-${index}"><div>${disassembly(blocks, profile)}</div>
<div class="generated">${translations.length > 0 ? translations.map(generated) : html`<p>It ran on the interpreter alone.</p>`}</div></div></details>`;
}
