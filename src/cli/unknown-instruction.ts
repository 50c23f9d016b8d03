// The architecture grows every year. The user's LLVM knows the words that their compiler emits and our table lacks.
import { readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { lackOf } from '../isa/absent.js';

const TIMEOUT_MILLISECONDS = 5000;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

/** The llvm-mc on the PATH with the highest version in its name. */
function findLlvm(): string | undefined {
  const found = (process.env.PATH ?? '').split(delimiter).flatMap((folder) =>
    namesIn(folder)
      .filter((name) => /^llvm-mc(-\d+)?$/.test(name))
      .map((name) => ({ path: join(folder, name), version: Number(name.slice('llvm-mc-'.length)) })),
  );
  return found.sort((a, b) => b.version - a.version)[0]?.path;
}

/** Puts the text and the feature into a message that ends in a word which svejit cannot read, if LLVM can. */
export async function withUnknownNamed(message: string): Promise<string> {
  const [, start, digits, why = ''] =
    /^(.*undefined instruction at .*: )\.inst 0x(\w{8})( \(.*\))?$/.exec(message) ?? [];
  const llvm = digits && findLlvm();
  if (!llvm) return message;
  const { spawnSync } = await import('node:child_process');
  const ask = (input: string, ...flags: string[]): string => {
    const { stdout, stderr } = spawnSync(llvm, ['-triple=aarch64', ...flags], { input, timeout: TIMEOUT_MILLISECONDS });
    return `${stdout}${stderr}`;
  };
  const bytes = [6, 4, 2, 0].map((at) => `0x${digits.slice(at, at + 2)}`).join(' ');
  const text = /^\t([a-z].*?)\s*(\/\/.*)?$/m.exec(ask(bytes, '--disassemble', '-mattr=+all'))?.[1].replace('\t', ' ');
  if (!text) return message;
  // Asked to assemble it for a core like ours, LLVM says what is missing.
  const feature = /instruction requires: (.*)/.exec(ask(text, '-mattr=+v9.4a,+sve2p1'))?.[1];
  return `${start}${text}${feature ? ` (${lackOf(feature)})` : why}`;
}
