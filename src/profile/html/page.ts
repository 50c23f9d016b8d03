import type { Changes } from '../comparison.js';
import type { Profile } from '../profile.js';
import {
  byteSize,
  fallbackList,
  grouped,
  loopRows,
  milliseconds,
  modelWords,
  NO_LOOPS,
  NOT_CYCLES,
  percent,
  quotient,
  scopeWords,
  tileWords,
  translatorWords,
} from '../wording.js';
import { bar, mixBar, SET_NAMES, SETS } from './bars.js';
import { flameGraph } from './flame.js';
import { listing, workingCode } from './listing.js';
import { html, Markup } from './markup.js';
import { STYLE } from './style.js';

const [HOT_FUNCTIONS, LISTED_FUNCTIONS, MNEMONICS, TRANSLATIONS] = [10, 40, 8, 20];

function figures(profile: Profile): Markup {
  const { instructions, sve, lanes, activeLanes, flops, bytesLoaded, bytesStored } = profile;
  const bytes = bytesLoaded + bytesStored;
  const [gathered, scattered] = [profile.bytesGathered, profile.bytesScattered];
  const { sme, tileProducts, activeTileProducts } = profile;
  const ofSme = sme > 0 ? `, ${percent(sme, instructions)} SME` : '';
  const cards = [
    ['Instructions', grouped(instructions), `${percent(sve, instructions)} of them SVE${ofSme}`],
    [
      'Useful lanes',
      percent(profile.usefulLanes, lanes),
      `${percent(activeLanes, lanes)} active, of ${grouped(lanes)}`,
    ],
    ...(sme > 0 ? [['Tile use', percent(activeTileProducts, tileProducts), tileWords(profile)]] : []),
    ['Flops per byte', quotient(flops, bytes), `${grouped(flops)} operations`],
    ['Memory', byteSize(bytes), `${byteSize(bytesLoaded)} loaded, ${byteSize(bytesStored)} stored`],
    ['Gather and scatter', percent(gathered + scattered, bytes), `${byteSize(gathered)} and ${byteSize(scattered)}`],
  ];
  return html`<div class="figures">${cards.map(
    ([title, figure, detail]) => html`<section><h2>${title}</h2><strong>${figure}</strong><p>${detail}</p></section>`,
  )}</div>`;
}

function hotFunctions({ functions, instructions }: Profile): Markup {
  const rows = functions.slice(0, HOT_FUNCTIONS).map(
    (each, index) => html`<tr><td class="name"><a href="#function-${index}">${each.demangled ?? each.name}</a>
<td class="wide optional">${mixBar(each, functions[0].instructions)}<td>${percent(each.instructions, instructions)}
<td>${grouped(each.instructions)}<td>${percent(each.usefulLanes, each.lanes)}<td class="optional">${percent(each.activeLanes, each.lanes)}
<td class="optional">${quotient(each.flops, each.bytesLoaded + each.bytesStored)}`,
  );
  return html`<section id="functions"><h2>Hot functions</h2><table>
<tr><th class="name">function<th class="optional"><th>share<th>instructions<th>useful<th class="optional">active<th class="optional">flops/byte${rows}</table></section>`;
}

function mix(profile: Profile): Markup {
  const { instructions } = profile;
  const mnemonics = Object.entries(profile.mnemonics).slice(0, MNEMONICS);
  const legend = SETS.filter((set) => set !== 'sme' || profile.sme > 0).map(
    (set) => html`<span><i class="${set}"></i>${SET_NAMES[set]} ${percent(profile[set], instructions)}</span>`,
  );
  const rows = mnemonics.map(
    ([name, count]) => html`<tr><td class="name">${name}<td class="wide">${bar([['scalar', count]], mnemonics[0][1])}
<td>${percent(count, instructions)}<td>${grouped(count)}`,
  );
  return html`<section id="mix"><h2>Instruction mix</h2><div class="mix">${mixBar(profile, instructions)}</div>
<div class="legend">${legend}</div><table>${rows}</table>
<p>Features needed: ${Object.keys(profile.features).join(', ') || 'none beyond the base'}</p></section>`;
}

/** The first row has the headings, and the last column the names. */
const tableOf = (rows: readonly string[][]): Markup =>
  html`<table>${rows.map((row, index) => {
    const cell = new Markup(index === 0 ? 'th' : 'td');
    return html`<tr><${cell} class="name">${row.at(-1) ?? ''}${row.slice(0, -1).map((text) => html`<${cell}>${text}`)}`;
  })}</table>`;

function cycles(profile: Profile): Markup | false {
  if (!profile.cycles) return false;
  const words = profile.cycles.loops.length > 0 ? modelWords(profile.cycles.cpu) : NO_LOOPS;
  return html`<section id="cycles"><h2>Hot loops</h2>${tableOf(loopRows(profile))}<p>${words}</p></section>`;
}

const comparison = ({ title, rows, remarks }: Changes): Markup =>
  html`<section class="comparison"><h2>${title}</h2>${tableOf(rows)}${remarks.map((text) => html`<p>${text}</p>`)}</section>`;

function translator(profile: Profile): Markup {
  const rows = profile.translations.slice(0, TRANSLATIONS).map(
    (
      each,
    ) => html`<tr><td class="name">${each.name}<td>${workingCode(each).language}<td>${grouped(each.instructions)}<td>${grouped(each.runs)}
<td>${milliseconds(each.hostMs)}<td>${milliseconds(each.translationMs)}<td>${each.versions}
<td>${byteSize(workingCode(each).text.length)}<td>${grouped(each.guardFailures)}`,
  );
  return html`<section id="translator"><h2>The translator</h2><table><tr><th class="name">generated function
<th>ran as<th>instructions<th>runs<th>host time<th>translation time<th>versions<th>size<th>failed guards${rows}</table>
<p>${translatorWords(profile)}. Interpreted: ${fallbackList(profile.interpreted) || 'nothing'}.</p></section>`;
}

/** One page that loads nothing and has no script. */
export const htmlPage = (profile: Profile, changes: readonly Changes[] = []): string =>
  html`<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>svejit profile ${scopeWords(profile)}</title><style>${new Markup(STYLE)}</style>
<header><h1><span>svejit</span> profile</h1><p>Counted ${scopeWords(profile)}. ${NOT_CYCLES}</p></header>
${figures(profile)}${changes.map(comparison)}
<div class="overview">${hotFunctions(profile)}${mix(profile)}</div>
${cycles(profile)}${flameGraph(profile)}
${profile.functions.slice(0, LISTED_FUNCTIONS).map((each, index) => listing(profile, each, index))}
${translator(profile)}
</html>
`.text;
