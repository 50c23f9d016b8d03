// Says what each line of a listing is. The layouts are those of objdump, llvm-objdump, GDB and `svejit disasm`.

export interface Relocation {
  readonly address?: bigint;
  /** Without its `R_AARCH64_`. */
  readonly type: string;
  readonly symbol: string;
  readonly addend: bigint;
}

/** An instruction or some data. */
export interface Row {
  readonly address?: bigint;
  readonly word?: number;
  /** Where the text starts in its line. */
  readonly column: number;
  readonly text: string;
}

/** A line may be several of these at once, and one that is none of them says nothing. */
export interface Line {
  /** A file or a section starts here. */
  readonly file?: boolean;
  readonly section?: string;
  readonly symbol?: string;
  readonly row?: Row;
  readonly relocation?: Relocation;
  /** The `...` that stands for a run of zeros. */
  readonly isZeros?: boolean;
  /** Text that no tool's layout explains. */
  readonly other?: string;
}

const ADDRESS = /^(?:=>)?\s*(?:0x)?([\da-f]{1,16})(?: <[^\t]*>)?:(?:\s+|$)/;
/** With `--prefix-addresses`, each row starts as in `000000000000003c <dot+0x4>`, and a symbol has no line of its own. */
const PREFIX = /^\s*(?:0x)?([\da-f]{16}) (?:<(.+?)> )?(?=(?:[\da-f]{8}\s+)?[a-z.][\w.]*(?:\s|$))/;
/** The arrows of `--visualize-jumps`. */
const ARROWS = /^[-|/\\>+X,' ]+\s*/;
const WORD = /^(?:([\da-f]{8})|([\da-f]{2}) ([\da-f]{2}) ([\da-f]{2}) ([\da-f]{2}))(?:\s+|$)/;
/** Data that does not fill a word. */
const BYTES = /^[\da-f]{2}(?: ?[\da-f]{2}){0,2}\s+(?=\.)/;
const RELOCATION = /(?:(?<!\S)([\da-f]{1,16}):\s+)?(?<!\S)R_AARCH64_(\w+)\s+(\S.*?)(?:([-+])(0x[\da-f]+))?$/;
const SYMBOL = /^\s*(?:[\da-f]{8,16} )?<(.+)>:$|^Dump of assembler code for function (.+):$/;
const SECTION = /^\s*Disassembly of section (.*):$/;
const FILE = /^\s*\S[^\t]*:\s+file format elf\S+$/;
const NOTHING = /^\s*(In archive .*:|End of assembler dump\.|;.*|)$/;
/** What only a listing has. */
const SIGN =
  /^[ \t]*(?:(?:[\da-f]+:[ \t]+)?(?:[\da-f]{8}|[\da-f]{2}(?: [\da-f]{2}){3})[ \t]+[a-z.<]|(?:[\da-f]{8,16} )?<.+>(?: \(File Offset: \w+\))?:|(?:0x)?[\da-f]{16} [<a-z]|(?:=> *)?0x[\da-f]+(?: <[^\t\n]*>)?:\s|[\da-f]+:[ \t]+[a-z][^\n</"]* [\da-fx]+ <[\w.$])/m;

/** What `-l` and `-S` add, and no assembly has: `kernel.c:12`, or a line of C or its like. */
const SOURCE = /^\S.*\.\w+:\d+( \(discriminator \d+\))?$|(^|;)\s*\}|^[^.#]*;$|\{$|^\s*(end )?(subroutine|do)\b/i;
/** Enough of an instruction to tell it from a line of another language. */
const INSTRUCTION =
  /^\s*(?:(?:\d+|\.L\w+):\s*)?(?:nop|ret|(?:bl?|b\.\w+)\s+[\w.]+|[a-z][a-z\d]*\s+\{?\s*(?:[xwbhsdqvzp]\d\d?|sp|[xw]zr)\b(?:[^;=()]*[\w\]!}])?|(?<=:));?$/i;
/** An instruction as the tools lay it out when they show neither its address nor its word. */
const PLAIN_ROW = /^ *\t[a-z.][\w.]*(\t[^;]*)?$/;

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** llvm-objdump shows the program's source as comments, which start with `;`. A relocation may come after a `//`. */
const withoutComments = (text: string): string =>
  text.replace(/^;.*|\/\*[\s\S]*?(?:\*\/|(?![\s\S]))|\/\/.*?(?=\t(?:[\da-f]+: )?R_AARCH64_|$)/gm, blank);

export const isListing = (text: string): boolean => SIGN.test(text) && SIGN.test(withoutComments(text));

const hex = (digits: string | undefined): bigint | undefined => (digits ? BigInt(`0x${digits}`) : undefined);

/** A line that shows an instruction or data, with its address, its word or both. */
function readRow(line: string): Line {
  const prefix = PREFIX.exec(line);
  const address = prefix ?? ADDRESS.exec(line);
  const rest = address ? line.slice(address[0].length).replace(ARROWS, '') : line.trimStart();
  const [columns, word, ...bytes] = WORD.exec(rest) ?? BYTES.exec(rest) ?? [''];
  // A label of C, such as `add:`, may look like an address.
  if (!columns && (!address || !rest || rest.endsWith(';'))) return { other: line };
  const digits = word ?? bytes.reverse().join('');
  const text = rest.slice(columns.length).replace(/;.*/, '').trimEnd();
  const row = {
    address: hex(address?.[1]),
    word: digits ? Number.parseInt(digits, 16) : undefined,
    column: line.length - rest.length + columns.length,
    text: digits && /^(<unknown>)?$/.test(text) ? `.inst 0x${digits}` : text,
  };
  const symbol = prefix?.[2] && !/[-+]0x[\da-f]+$/.test(prefix[2]) ? prefix[2] : undefined;
  return columns ? { row, symbol } : { row, symbol, other: line };
}

function readLine(written: string): Line {
  if (NOTHING.test(written.trimEnd())) return {};
  const found = written.includes('R_AARCH64_') ? RELOCATION.exec(written.trimEnd()) : null;
  if (found) {
    const [, address, type, symbol, sign, digits = '0'] = found;
    const relocation = { address: hex(address), type, symbol, addend: BigInt(digits) * (sign === '-' ? -1n : 1n) };
    // With `--wide`, it is on the line of its instruction.
    return { ...readLine(written.slice(0, found.index)), relocation };
  }
  const line = written.replace(/ \(File Offset: \w+\)|\/\/.*/g, '').trimEnd();
  if (!line) return {};
  if (FILE.test(line)) return { file: true };
  if (line.trimStart() === '...') return { isZeros: true };
  const [section, symbol] = [SECTION.exec(line), SYMBOL.exec(line)];
  if (section) return { section: section[1] };
  return symbol ? { symbol: symbol[1] ?? symbol[2] } : readRow(line);
}

/** Beside rows that have words, `1: nop` is a label that someone has added, and no row. */
function readAll(text: string): Line[] {
  const lines = text.split('\n').map(readLine);
  const hasWords = lines.some(({ row }) => row?.word !== undefined);
  return lines.map((line) => {
    if (!line.row || line.other === undefined) return line;
    return hasWords ? { other: line.other } : { ...line, other: undefined };
  });
}

const mnemonicOf = (text = ''): string | undefined => /^\s*(?:[\w.]+:\s*)?([a-z][\w.]*)/i.exec(text)?.[1].toLowerCase();

/** The listing of a program that was written in assembly has most instructions twice, if it shows the source. */
function repeatsItself(lines: readonly Line[]): boolean {
  const repeats = lines.filter(
    ({ row }, at) => row && mnemonicOf(row.text) === (mnemonicOf(lines[at - 1]?.other) ?? ''),
  );
  return repeats.length > 1 && 3 * repeats.length > lines.filter(({ row }) => row).length;
}

/** Leaves out the source of a program in another language, but not the instructions that someone has added. */
function withoutSource(lines: readonly Line[]): Line[] {
  const kept = [...lines];
  for (let start = 0, end = 0; end <= lines.length; end++) {
    if (end < lines.length && !lines[end].row) continue;
    // The source comes in pieces, so a comment may lack either of its ends.
    const piece = lines.slice(start, end).map(({ other = '' }) => other);
    const texts = withoutComments(piece.join('\n').replace(/^(?:(?!\/\*)[\s\S])*?\*\//, blank)).split('\n');
    for (const [at, text] of texts.entries()) {
      if (piece[at]) kept[start + at] = INSTRUCTION.test(text.trimEnd()) ? { other: text } : {};
    }
    start = end + 1;
  }
  return kept;
}

/** In a listing with neither addresses nor words, some of the other lines are rows. */
function withPlainRows(lines: Line[], isRow: (text: string) => boolean): Line[] {
  if (lines.some(({ row }) => row)) return lines;
  return lines.map((line) => {
    if (line.other === undefined || !isRow(line.other)) return line;
    const text = line.other.trimStart();
    return { relocation: line.relocation, row: { column: line.other.length - text.length, text } };
  });
}

/** One for each line of the text. Whatever `other` text is left in them is assembly. */
export function readLines(text: string): Line[] {
  const lines = readAll(withoutComments(text));
  if (repeatsItself(lines)) return lines.map((line) => ({ ...line, other: undefined }));
  const hasSource = lines.some(({ other = '' }) => SOURCE.test(other) && !INSTRUCTION.test(other));
  if (!hasSource) return withPlainRows(lines, (other) => !other.endsWith(':'));
  return withoutSource(withPlainRows(readAll(text), (other) => PLAIN_ROW.test(other)));
}
