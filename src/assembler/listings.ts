// Turns the listings of objdump, llvm-objdump, GDB and `svejit disasm` back into source, line for line.
// An instruction's text counts, and not its word, so that a pasted listing can be edited.
import { disassemble } from '../isa/disassemble.js';

const ADDRESS = /^(?:=>)?\s*(?:0x)?([\da-f]{1,16})(?: <[^\t]*>)?:(?:\s+|$)/;
const WORD = /^(?:([\da-f]{8})|([\da-f]{2}) ([\da-f]{2}) ([\da-f]{2}) ([\da-f]{2}))(?:\s+|$)/;
/** Data that does not fill a word. */
const BYTES = /^[\da-f]{2}(?: ?[\da-f]{2}){0,2}\s+(?=\.)/;
const SYMBOL = /^\s*[\da-f]{8,16} <(.+)>:\s*$|^Dump of assembler code for function (.+):\s*$/;
const SECTION = /^\s*Disassembly of section .*:\s*$/;
const HEADING = /^\s*(\S[^\t]*:\s+file format elf\S+|In archive .*:|End of assembler dump\.)\s*$/;
/** As in `b.lt 6c <dot+0x34>`. Only llvm-objdump and GDB write the `0x`. */
const TARGET = /(?<=[\s,])(?:0x)?([\da-f]{1,16})(?: <(.*)>)?$/;
const HAS_TARGET = /^(b|bl|bc?\.\w+|[ct]bn?z|adrp?)\s|^(ldr|ldrsw|prfm)\s[^[=]*$/;
/** What only a listing has. */
const SIGN =
  /^[ \t]*(?:(?:[\da-f]+:[ \t]+)?(?:[\da-f]{8}|[\da-f]{2}(?: [\da-f]{2}){3})[ \t]+[a-z.<]|[\da-f]{8,16} <.+>:|(?:=> *)?0x[\da-f]+(?: <[^\t\n]*>)?:\s|[\da-f]+:[ \t]+[a-z][^\n</"]* [\da-fx]+ <[\w.$])/m;

interface Row {
  /** The address, and the section that it is in: in an object file each starts from 0. */
  readonly address?: bigint;
  readonly section: number;
  readonly word?: number;
  /** Where the text starts in its line. */
  readonly column: number;
  readonly text: string;
}

const withoutComments = (text: string): string =>
  text.replace(/\/\*[\s\S]*?(\*\/|$)|\/\/.*/g, (comment) => comment.replace(/[^\n]/g, ' '));

const labelAt = (section: number, address: bigint): string => `.L${section}_${address.toString(16)}`;

/** A line that shows an instruction or data, with its address, its word or both. */
function readRow(line: string, section: number, hasWords: boolean): Row | undefined {
  const address = ADDRESS.exec(line);
  const rest = address ? line.slice(address[0].length) : line.trimStart();
  const [columns, word, ...bytes] = WORD.exec(rest) ?? BYTES.exec(rest) ?? [''];
  const isRelocation = rest.startsWith('R_AARCH64_');
  // Beside rows that have words, `1: nop` is a label that someone has added.
  if (!columns && !isRelocation && (!address || hasWords)) return undefined;
  const digits = word ?? bytes.reverse().join('');
  const text = rest.slice(columns.length).replace(/;.*/, '').trimEnd();
  return {
    address: address && !isRelocation ? BigInt(`0x${address[1]}`) : undefined,
    section,
    word: digits ? Number.parseInt(digits, 16) : undefined,
    column: line.length - rest.length + columns.length,
    text: isRelocation ? '' : digits && /^(<unknown>)?$/.test(text) ? `.inst 0x${digits}` : text,
  };
}

class Listing {
  private readonly rows: (Row | string)[] = [];
  private readonly places = new Set<string>();
  private readonly targets = new Set<string>();
  private readonly symbols = new Set<string>();

  constructor(lines: readonly string[]) {
    const hasWords = lines.some((line) => readRow(line, 0, true)?.word !== undefined);
    let section = 0;
    for (const line of lines) {
      const symbol = SYMBOL.exec(line);
      if (SECTION.test(line)) section++;
      if (symbol) this.rows.push(this.label(symbol[1] ?? symbol[2]));
      else if (SECTION.test(line) || HEADING.test(line)) this.rows.push('');
      else this.rows.push(readRow(line, section, hasWords) ?? line);
    }
    for (const row of this.rows) {
      if (typeof row !== 'string' && row.address !== undefined) this.places.add(labelAt(row.section, row.address));
    }
  }

  source(): string {
    const texts = this.rows.map((row, at) =>
      typeof row === 'string' ? this.withZeros(row, at) : this.withTarget(row),
    );
    const lines = this.rows.map((row, at) => {
      if (typeof row === 'string') return texts[at];
      const label = row.address === undefined ? '' : labelAt(row.section, row.address);
      return (this.targets.delete(label) ? `${label}:` : '').padEnd(row.column) + texts[at];
    });
    return lines.join('\n');
  }

  /** Static functions of several files may share a name. The first keeps it. */
  private label(name: string): string {
    if (this.symbols.has(name)) return '';
    this.symbols.add(name);
    return `${JSON.stringify(name)}:`;
  }

  /** objdump prints `...` for a run of zeros. */
  private withZeros(line: string, at: number): string {
    if (line.trim() !== '...') return line;
    const near = (rows: readonly (Row | string)[]): Row | undefined =>
      rows.find((row): row is Row => typeof row !== 'string' && row.address !== undefined);
    const before = near(this.rows.slice(Math.max(0, at - 8), at).reverse());
    const after = near(this.rows.slice(at, at + 8));
    if (before?.address === undefined || after?.address === undefined || before.section !== after.section) return '';
    return after.address > before.address + 4n ? `.zero ${after.address - before.address - 4n}` : '';
  }

  /** A target in the listing becomes a label, and any other the distance that it is at. */
  private withTarget({ address, section, word, text }: Row): string {
    const match = address !== undefined && HAS_TARGET.test(text) ? TARGET.exec(text) : null;
    if (!match || address === undefined) return text;
    const [start, target] = [text.slice(0, match.index), BigInt(`0x${match[1]}`)];
    // In an object file, a distance of 0 is one that the linker has yet to fill in.
    if (word !== undefined && /[ #](0x)?0$/.test(disassemble(word))) {
      const isCall = /^bl?\s/.test(text) && target !== address && /^[^+-]+$/.test(match[2] ?? '');
      const name = JSON.stringify(match[2]);
      return isCall ? `${start}${name}; .global ${name}` : `${start}0`;
    }
    if (text.startsWith('adrp')) return start + BigInt.asIntN(64, target - (address & ~0xfffn));
    const label = labelAt(section, target);
    if (!this.places.has(label)) return start + BigInt.asIntN(64, target - address);
    this.targets.add(label);
    return start + label;
  }
}

/** The source that a listing stands for. Any other text comes back as it is. */
export function fromListing(text: string): string {
  if (!SIGN.test(text)) return text;
  const code = withoutComments(text);
  return SIGN.test(code) ? new Listing(code.split('\n')).source() : text;
}
