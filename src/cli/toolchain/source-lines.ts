import { readFileSync, statSync } from 'node:fs';
import { normalize, resolve } from 'node:path';
import { hasLines } from '../../elf/landmarks.js';
import type { Origin } from '../../elf/symbol-table.js';
import type { Symbols } from '../../machine/load/symbols.js';
import type { InstructionProfile, Profile } from '../../profile/profile.js';
import { report } from '../output.js';
import { complaintOf, findTool, type Tool } from './tools.js';

const MAX_SOURCE_BYTES = 16 << 20;
const MAX_LINE_LENGTH = 2000;
/** Code that was inlined from the compiler's or the system's headers counts as the line that called it. */
const SYSTEM_HEADER = /^\/usr\/(.*\/)?include\/|\/lib\/(gcc[^/]*|clang)\/|\/include\/c\+\+\//;

interface SourceLine {
  readonly file: string;
  readonly line: number;
}

/** Both tools print each address, and then its place and those that it was inlined into. */
function lookUp(tool: Tool, path: string, addresses: readonly number[]): (SourceLine | undefined)[] {
  const style = tool.name === 'llvm-symbolizer' ? ['--output-style=GNU', '--functions=none'] : [];
  const input = addresses.map((address) => `0x${address.toString(16)}\n`).join('');
  const result = tool.run([...style, '-a', '-i', '-e', resolve(path)], input);
  if (result.status !== 0) report(`${path} shows no source lines; ${tool.name} failed: ${complaintOf(result)}`);
  const answers = result.status === 0 ? result.stdout.split(/^0x[\da-f]+\r?\n/m).slice(1) : [];
  return answers.map((answer) => {
    const places = Array.from(
      answer.matchAll(/^(?!\?\?:)(.+):([1-9]\d*)(?: \(discriminator \d+\))?\r?$/gm),
      ([, file, line]) => ({
        file: normalize(file),
        line: Number(line),
      }),
    );
    return places.find(({ file }) => !SYSTEM_HEADER.test(file)) ?? places[0];
  });
}

function linesOf(path: string): string[] {
  try {
    const status = statSync(path);
    return status.isFile() && status.size <= MAX_SOURCE_BYTES ? readFileSync(path, 'utf8').split(/\r?\n/) : [];
  } catch {
    // A library's sources are seldom at hand.
    return [];
  }
}

function sourcesOf(places: Iterable<SourceLine>): Profile['sources'] {
  const files = new Map<string, { all: string[]; used: Record<number, string> }>();
  for (const { file, line } of places) {
    const { all, used } = files.get(file) ?? { all: linesOf(file), used: {} };
    files.set(file, { all, used });
    if (line <= all.length) used[line] = all[line - 1].slice(0, MAX_LINE_LENGTH);
  }
  return Object.fromEntries([...files].flatMap(([file, { all, used }]) => (all.length > 0 ? [[file, used]] : [])));
}

function findSymbolizer(): Tool | undefined {
  const tool = findTool('llvm-symbolizer', 'aarch64-linux-gnu-addr2line', 'addr2line');
  if (!tool) report('no source lines are shown; install llvm-symbolizer (llvm) or addr2line (binutils)');
  return tool;
}

/** Such as `dot.c:12`, for an address in the file at a path. */
export function sourceLineAt(origin: Origin, path: string, address: number): string | undefined {
  const tool = hasLines(origin) ? findSymbolizer() : undefined;
  const [place] = tool ? lookUp(tool, path, [address - origin.bias]) : [];
  return place && `${place.file}:${place.line}`;
}

/** Adds the file and line of each instruction whose ELF file has them, and the text of those lines. */
export function withSourceLines(
  profile: Profile,
  symbols: Symbols,
  pathOf: (origin: Origin) => string | undefined,
): Profile {
  const byFile = new Map<Origin, (readonly InstructionProfile[])[]>();
  for (const { code } of profile.functions.flatMap(({ blocks }) => blocks)) {
    const origin = symbols.tableAt(code[0].address)?.origin;
    if (origin && !byFile.get(origin)?.push(code)) byFile.set(origin, [code]);
  }
  const wanted = [...byFile].filter(([origin]) => pathOf(origin) !== undefined && hasLines(origin));
  if (wanted.length === 0) return profile;
  const tool = findSymbolizer();
  if (!tool) return profile;
  const places = new Map<InstructionProfile, SourceLine>();
  for (const [origin, blocks] of wanted) {
    const code = blocks.flat();
    const found = lookUp(
      tool,
      pathOf(origin) as string,
      code.map(({ address }) => address - origin.bias),
    );
    for (const [index, place] of found.entries()) if (place) places.set(code[index], place);
  }
  const functions = profile.functions.map((each) => ({
    ...each,
    blocks: each.blocks.map((block) => ({
      ...block,
      code: block.code.map((step) => ({ ...step, ...places.get(step) })),
    })),
  }));
  return { ...profile, functions, sources: sourcesOf(places.values()) };
}
