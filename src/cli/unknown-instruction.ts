// The architecture grows every year. The user's LLVM knows the words that their compiler emits and our table lacks.
import { lackOf } from '../isa/absent.js';
import { findTool } from './toolchain/tools.js';

/** Puts the text and the feature into a message that ends in a word which svejit cannot read, if LLVM can. */
export async function withUnknownNamed(message: string): Promise<string> {
  const [, start, digits, why = ''] =
    /^(.*undefined instruction at .*: )\.inst 0x(\w{8})( \(.*\))?$/.exec(message) ?? [];
  const llvm = digits && (await findTool('llvm-mc'));
  if (!llvm) return message;
  const ask = (input: string, ...flags: string[]): string => {
    const { stdout, stderr } = llvm.run(['-triple=aarch64', ...flags], input);
    return `${stdout}${stderr}`;
  };
  const bytes = [6, 4, 2, 0].map((at) => `0x${digits.slice(at, at + 2)}`).join(' ');
  const text = /^\t([a-z].*?)\s*(\/\/.*)?$/m.exec(ask(bytes, '--disassemble', '-mattr=+all'))?.[1].replace('\t', ' ');
  if (!text) return message;
  // Asked to assemble it for a core like ours, LLVM says what is missing.
  const feature = /instruction requires: (.*)/.exec(ask(text, '-mattr=+v9.4a,+sve2p1'))?.[1];
  return `${start}${text}${feature ? ` (${lackOf(feature)})` : why}`;
}
