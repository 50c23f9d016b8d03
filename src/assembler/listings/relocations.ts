// In an object file, a relocation names the symbol whose address a linker is to put into an instruction. This writes
// the symbol back into the instruction's text, as its source had it.
import { MODIFIERS } from '../modifiers.js';

/** As in `b.lt 6c <dot+0x34>`. Only llvm-objdump and GDB write the `0x`, and either half may be missing. */
const TARGET = /(?<=[\s,])(?:(0x)?([\da-f]{1,16})(?: <(.*)>)?|<(.*)>)$/;
const HAS_TARGET = /^(b|bl|bc?\.\w+|[ct]bn?z|adrp?)\s|^(ldr|ldrsw|prfm)\s[^[=]*$/;

/** Where a branch or an address in an instruction's text leads. */
export interface Target {
  /** The text that comes before it. */
  readonly start: string;
  readonly address?: bigint;
  readonly hasPrefix: boolean;
  readonly symbol?: string;
  readonly offset: bigint;
}

export function targetIn(text: string): Target | undefined {
  const match = HAS_TARGET.test(text) ? TARGET.exec(text) : null;
  if (!match) return undefined;
  const [, symbol, sign, digits = '0'] = /^(.+?)(?:([-+])(0x[\da-f]+|\d+))?$/.exec(match[3] ?? match[4] ?? '') ?? [];
  return {
    start: text.slice(0, match.index),
    address: match[2] ? BigInt(`0x${match[2]}`) : undefined,
    hasPrefix: match[1] !== undefined,
    symbol,
    offset: BigInt(digits) * (sign === '-' ? -1n : 1n),
  };
}

/** The types of relocation, each with the modifier that asks for it. */
const TYPES: readonly (readonly [RegExp, string])[] = [
  [/^(CALL26|JUMP26|CONDBR19|TSTBR14|LD_PREL_LO19|ADR_PREL_LO21|ADR_PREL_PG_HI21(_NC)?)$/, ''],
  [/^(ADD|LDST\d+)_ABS_LO12_NC$/, 'lo12'],
  [/^(ADR_GOT_PAGE|GOT_LD_PREL19)$/, 'got'],
  [/^LD64_GOT_LO12_NC$/, 'got_lo12'],
  [/^LD64_GOTPAGE_LO15$/, 'gotpage_lo15'],
  [/^MOVW_UABS_(G\d(_NC)?)$/, 'abs_$1'],
  [/^MOVW_PREL_(G\d(_NC)?)$/, 'prel_$1'],
];

/** What stands before the symbol, such as `:lo12:`, or nothing if only a linker can fill in that type. */
export function modifierFor(type: string): string | undefined {
  const found = TYPES.find(([pattern]) => pattern.test(type));
  const name = found && type.replace(...found).toLowerCase();
  return name && (MODIFIERS.has(name) ? `:${name}:` : undefined);
}

/** An instruction with an operand in place of its target, its immediate or its offset. */
export function withOperand(text: string, operand: string): string {
  const target = targetIn(text);
  if (target) return target.start + operand;
  if (text.endsWith(']')) return text.replace(/(\[\w+)(, #\w+)?\]$/, (_, base) => `${base}, ${operand}]`);
  // Only MOVZ takes a modifier, and the tools print it as MOV.
  return text.replace(/^mov(?=\s.*#)/, 'movz').replace(/#\w+(, lsl #\d+)?$/, () => operand);
}
