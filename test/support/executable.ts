import { PF, PT } from '../../src/elf/file.js';
import { elfHeaders, segmentAt } from '../../src/elf/write.js';
import { assemble } from '../../src/index.js';

const BASE = 0x400000;
const HEADERS = 0x1000;

/** A static Linux executable with no symbols, which starts at the first line of some assembly. */
export function executable(source: string): Uint8Array {
  const { bytes } = assemble(source, { address: BASE + HEADERS });
  const file = Buffer.alloc(HEADERS + bytes.length);
  const flags = PF.READ | PF.WRITE | PF.EXECUTE;
  const whole = segmentAt(BASE, { type: PT.LOAD, flags, offset: 0, size: file.length, alignment: HEADERS });
  file.set(elfHeaders('executable', BASE + HEADERS, [whole]));
  file.set(bytes, HEADERS);
  return file;
}

/** Assembly for a system call. An argument is a number, a register or a label. */
export function systemCall(number: number, ...args: (number | string)[]): string {
  const moves = args.map(
    (arg, index) => `${typeof arg === 'number' || /^(x\d+|sp)$/.test(arg) ? 'mov' : 'adr'} x${index}, ${arg}`,
  );
  return [...moves, `mov x8, ${number}`, 'svc 0', ''].join('\n');
}

export const [OPENAT, READ, WRITE, EXIT] = [56, 63, 64, 94];

/** Copies from x19 to x20 in blocks of 100,000 bytes, and exits with the last call's result. */
export const COPY = `
  sub sp, sp, 0x19000
  ldr x21, =100000
again:
  ${systemCall(READ, 'x19', 'sp', 'x21')}
  subs x22, x0, 0
  b.le done
  ${systemCall(WRITE, 'x20', 'sp', 'x22')}
  tbz x0, 63, again
done:
  neg x0, x0
  ${systemCall(EXIT)}`;

export const CAT = `mov x19, 0\nmov x20, 1\n${COPY}`;
