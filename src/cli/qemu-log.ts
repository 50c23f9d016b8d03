// QEMU's -d and -D.
import { print, printError, UsageError } from './output.js';
import { openOutput, refuseOverwriting } from './output-file.js';

/** svejit always reports what these would, or they only shape a log that is not kept. */
const SILENT_ITEMS = ['unimp', 'guest_errors', 'invalid_mem', 'nochain', 'tid', 'pcall', 'cpu_reset', 'mmu'];
/** These show QEMU's own workings. */
const LACKING_ITEMS = 'in_asm out_asm op op_opt op_ind op_plugin plugin int exec cpu fpu vpu page all'.split(' ');

const isLacking = (item: string): boolean => LACKING_ITEMS.includes(item) || item.startsWith('trace:');

export function parseLogItems(text: string): string[] {
  if (text === 'help') {
    print(`Logged: strace\nAccepted, but not logged: ${[...SILENT_ITEMS, ...LACKING_ITEMS].join(', ')}\n`);
    process.exit(0);
  }
  const items = text.split(',');
  const unknown = items.find((item) => item !== 'strace' && !SILENT_ITEMS.includes(item) && !isLacking(item));
  if (unknown !== undefined) throw new UsageError(`QEMU has no log item '${unknown}'; -d help lists them`);
  return items;
}

export interface LogOptions {
  readonly strace?: boolean;
  readonly log?: readonly string[];
  readonly logFile?: string;
}

/** Starts the log, and returns what writes a system call to it, if those are wanted. */
export function openLog(
  { strace, log = [], logFile }: LogOptions,
  inputs: readonly string[],
): ((line: string) => void) | undefined {
  if (logFile) refuseOverwriting(logFile, inputs);
  // As in QEMU, a `%d` in the name stands for the process.
  const write = logFile ? openOutput(logFile.replace('%d', String(process.pid))) : printError;
  const lacking = log.filter(isLacking).map((item) => item.replace(/:.*/s, ''));
  if (lacking.length > 0) write(`svejit: there is no log of ${lacking.join(', ')}; --trace shows each instruction\n`);
  return strace || log.includes('strace') || log.includes('all') ? (line) => write(`${line}\n`) : undefined;
}
