import { printable } from '../machine/arguments.js';
import type { Profile } from './profile.js';
import {
  byteSize,
  columns,
  fallbackList,
  grouped,
  loopRows,
  modelWords,
  NO_LOOPS,
  NOT_CYCLES,
  percent,
  placeWords,
  quotient,
  scopeWords,
  shortName,
  tileWords,
  translatorWords,
} from './wording.js';

/** How many functions the table names. */
export const FUNCTIONS = 10;
const MNEMONICS = 7;

function facts(profile: Profile): [string, string][] {
  const { instructions, lanes, activeLanes, flops, bytesLoaded, bytesStored, bytesGathered, bytesScattered } = profile;
  const bytes = bytesLoaded + bytesStored;
  const share = (count: number): string => percent(count, instructions);
  const mnemonics = Object.entries(profile.mnemonics).slice(0, MNEMONICS);
  const use = profile.tileProducts > 0 ? `${percent(profile.activeTileProducts, profile.tileProducts)} active, ` : '';
  // Profiles from before SME lack its counts.
  const tiles = profile.sme > 0 && use + tileWords(profile);
  const sme = tiles ? `${share(profile.sme)} SME, ` : '';
  return [
    ['mix', `${sme}${share(profile.sve)} SVE, ${share(profile.advsimd)} AdvSIMD, ${share(profile.scalar)} scalar`],
    [
      'lanes',
      lanes > 0
        ? `${percent(profile.usefulLanes, lanes)} useful, ${percent(activeLanes, lanes)} active, of ${grouped(lanes)}`
        : 'no predicated instructions',
    ],
    ...(tiles ? [['tiles', tiles] as [string, string]] : []),
    ['flops', `${grouped(flops)}${bytes > 0 ? `, ${quotient(flops, bytes)} for each byte` : ''}`],
    [
      'memory',
      `${byteSize(bytesLoaded)} loaded, ${byteSize(bytesStored)} stored${bytes > 0 ? `, ${percent(bytesGathered + bytesScattered, bytes)} by gather and scatter` : ''}`,
    ],
    ['mnemonics', mnemonics.map(([name, count]) => `${name} ${share(count)}`).join(', ')],
    ['features', Object.keys(profile.features).join(', ') || 'none beyond the base'],
    ['translator', translatorWords(profile)],
    ['interpreted', fallbackList(profile.interpreted) || 'nothing'],
  ];
}

function functionTable({ functions, instructions, sme }: Profile): string[] {
  const ofSme = (...cells: string[]): string[] => (sme > 0 ? cells : []);
  const headings = ['instructions', 'share', ...ofSme('SME', 'tile use'), 'SVE', 'useful', 'active', 'flops/byte'];
  const rows = functions
    .slice(0, FUNCTIONS)
    .map((each) => [
      grouped(each.instructions),
      percent(each.instructions, instructions),
      ...ofSme(percent(each.sme, each.instructions), percent(each.activeTileProducts, each.tileProducts)),
      percent(each.sve, each.instructions),
      percent(each.usefulLanes, each.lanes),
      percent(each.activeLanes, each.lanes),
      quotient(each.flops, each.bytesLoaded + each.bytesStored),
      [shortName(each.demangled ?? each.name), placeWords(each)].filter(Boolean).join('  '),
    ]);
  const more =
    functions.length > FUNCTIONS ? [[...headings.map(() => ''), `and ${functions.length - FUNCTIONS} more`]] : [];
  return columns([[...headings, 'function'], ...rows, ...more]);
}

/** A short table for a terminal. */
export function textReport(profile: Profile): string {
  const lines = [`${grouped(profile.instructions)} instructions ${scopeWords(profile)}`];
  if (profile.instructions > 0) {
    const labelled = facts(profile).map(([label, text]) => `${label.padStart(12)}  ${text}`);
    lines.push(NOT_CYCLES, '', ...labelled, '', ...functionTable(profile));
  }
  const { cycles } = profile;
  if (cycles)
    lines.push('', modelWords(cycles.cpu), ...(cycles.loops.length > 0 ? columns(loopRows(profile)) : [NO_LOOPS]));
  return lines.map((line) => `${printable(line)}\n`).join('');
}
