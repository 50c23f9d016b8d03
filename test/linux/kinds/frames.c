// What a handler finds in its frame after a fault in a hot loop, and what comes of its changes.
#include "kinds.h"
#include <arm_sve.h>
#include <asm/sigcontext.h>
#include <sys/prctl.h>
#include <ucontext.h>

extern char faulting[], undefined[];
static char *guard;

static void *record(mcontext_t *context, unsigned magic) {
  struct _aarch64_ctx *head = (void *)context->__reserved;
  while (head->magic && head->magic != magic) {
    if (head->magic == EXTRA_MAGIC) head = (void *)((struct extra_context *)head)->datap;
    else head = (void *)((char *)head + head->size);
  }
  return head->magic ? head : 0;
}

static void inspect(int signal, siginfo_t *info, void *whole) {
  mcontext_t *context = &((ucontext_t *)whole)->uc_mcontext;
  struct fpsimd_context *simd = record(context, FPSIMD_MAGIC);
  struct sve_context *sve = record(context, SVE_MAGIC);
  int quads = sve->vl / 16;
  uint64_t *z1 = (void *)((char *)sve + SVE_SIG_ZREG_OFFSET(quads, 1));
  printf("length %d, pc %d, address %d %d, x9 %lld, x10 %d, flags %llx, z1 %ld %ld, d1 %ld\n", sve->vl,
         context->pc == (long)faulting, info->si_addr == guard, context->fault_address == (long)guard, context->regs[9],
         context->regs[10] == (long)guard, context->pstate >> 28, z1[0], z1[2 * quads - 1], (long)simd->vregs[1]);
  context->pc += 12;
  context->regs[9] = -5;
  simd->fpcr = 1 << 22;
  for (int lane = 0; lane < 2 * quads; lane++) z1[lane] = 3;
  memcpy(&simd->vregs[1], z1, 16);
  *((char *)sve + SVE_SIG_PREG_OFFSET(quads, 0)) = 0;
  asm volatile("dup z1.d, #0; pfalse p0.b" ::: "v1", "p0");
}

static void skip(int signal, siginfo_t *info, void *whole) {
  printf("signal %d at its pc %d\n", signal, info->si_addr == (void *)((ucontext_t *)whole)->uc_mcontext.pc);
  ((ucontext_t *)whole)->uc_mcontext.pc += 4;
}

static void damage(int signal, siginfo_t *info, void *whole) {
  ((struct _aarch64_ctx *)((ucontext_t *)whole)->uc_mcontext.__reserved)->size = 24;
}

__attribute__((noinline, noclone)) static void run_into_guard(char *start) {
  long x9, sum, fpcr;
  asm volatile("mov x9, #0; mov x10, %3; dup z1.d, #0; ptrue p0.d\n"
               "1: add x9, x9, #1; add z1.d, z1.d, #2; cmp x9, #1\n"
               ".global faulting; faulting: ld1rd z2.d, p0/z, [x10]; add x10, x10, #8; b 1b\n"
               "mov %0, x9; uaddv d1, p0, z1.d; fmov %1, d1; mrs %2, fpcr; msr fpcr, xzr"
               : "=r"(x9), "=r"(sum), "=r"(fpcr) : "r"(start) : "x9", "x10", "v1", "v2", "p0", "cc", "memory");
  printf("x9 %ld, sum %ld, fpcr %lx\n", x9, sum, fpcr);
}

int main(void) {
  char *start = mmap(0, 1 << 20, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  mprotect(guard = start + (1 << 20) - 4096, 4096, PROT_NONE);
  on(SIGSEGV, inspect, 0);
  // The longest does not fit in the frame's usual room.
  for (int length = 16; length <= 256; length *= 4) prctl(PR_SVE_SET_VL, length), run_into_guard(start);
  on(SIGILL, skip, 0), on(SIGTRAP, skip, 0);
  asm volatile("udf #0; brk #1");
  signal(SIGSEGV, SIG_DFL);
  SHOW(WTERMSIG(status_of(CHILD(close(2), on(SIGUSR1, damage, 0), raise(SIGUSR1)))));
}
