// The assembly that a program needs under Linux.
import { EXIT, systemCall } from '../support/executable.js';
import { PAGE } from '../support/machine.js';

export const [GETPID, TGKILL, PRCTL, MUNMAP, MMAP, MPROTECT] = [172, 131, 167, 215, 222, 226];
export const [SIGUSR1, PR_SVE_SET_VL, READ_WRITE, PRIVATE_ANONYMOUS] = [10, 50, 3, 0x22];
const [SIGACTION, SIGSEGV, SA_SIGINFO] = [134, 11, 4];

/** Places in `siginfo_t` and `ucontext_t`. */
const [FAULT_ADDRESS, SAVED_X10, SAVED_PC, SAVED_FPCR] = [16, 264, 440, 476];

export const START = [SIGSEGV, SIGUSR1].map((signal) => systemCall(SIGACTION, signal, 'action', 0, 8)).join('');

/** The handler adds where the signal came to x10. Then it mends the page of a fault, or else changes the rounding. */
export const END = `${systemCall(EXIT, 0)}
handler: ldr x3, [x2, #${SAVED_X10}]; ldr x4, [x2, #${SAVED_PC}]; add x3, x3, x4; str x3, [x2, #${SAVED_X10}]
cmp x0, #${SIGSEGV}; b.eq mend
ldr w3, [x2, #${SAVED_FPCR}]; eor w3, w3, #1 << 22; str w3, [x2, #${SAVED_FPCR}]; ret
mend: ldr x9, [x1, #${FAULT_ADDRESS}]; and x9, x9, #${2 ** 48 - PAGE}
${systemCall(MPROTECT, 'x9', PAGE, READ_WRITE)}ret
.balign 8
action: .quad handler, ${SA_SIGINFO}, 0, 0`;
