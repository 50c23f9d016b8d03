// What signals, system calls, threads and a change of length do to streaming mode and ZA.
#include "kinds.h"
#include <sys/auxv.h>
#include <ucontext.h>

asm(".arch_extension sme");
// Older tools know neither these numbers nor the instructions for ZT0.
enum { SET_VL = 63, GET_VL = 64 };
enum { SVE = 0x53564501, ZA = 0x54366345, ZT = 0x5a544e01, TPIDR2 = 0x54504902, FPMR = 0x46504d52, EXTRA = 0x45585401 };
#define LOAD_ZT0_AT_X9 ".inst 0xe11f8120"
#define STORE_ZT0_AT_X9 ".inst 0xe13f8120"
#define FPMR_NAME "s3_3_c4_c4_2"

#define READ(name) ({ long value_; asm volatile("mrs %0, " name : "=r"(value_)); value_; })
// A change of mode zeroes the vectors.
#define LOST "v0", "v1", "v2", "v3", "v8", "v9", "v10", "v11", "v12", "v13", "v14", "v15", "x9", "x12", "memory"

static long length(void) {
  long bytes;
  asm volatile("rdsvl %0, 1" : "=r"(bytes));
  return bytes;
}

// Turns ZA on, with a value in all of its last row and of ZT0.
static void mark(int value) {
  char bytes[256];
  memset(bytes, value, sizeof bytes);
  asm volatile("smstart za; mov w12, -1; mov x9, %0; ldr za[w12, 0], [x9];" LOAD_ZT0_AT_X9 :: "r"(bytes) : LOST);
}

static void report(const char *when) {
  unsigned char row[256] = {0}, table[64] = {0};
  if (READ("svcr") & 2)
    asm volatile("mov w12, -1; str za[w12, 0], [%0]; mov x9, %1;" STORE_ZT0_AT_X9 :: "r"(row), "r"(table) : LOST);
  printf("%s: length %ld, svcr %ld, tpidr2 %ld, ZA %d, ZT0 %d\n", when, length(), READ("svcr"), READ("tpidr2_el0"),
         row[length() - 1], table[63]);
}

typedef struct {
  unsigned magic, size;
  union { struct { unsigned short length, flags; }; long value; };
  unsigned char data[];
} Record;

static Record *record(void *context, unsigned magic) {
  Record *at = (void *)((ucontext_t *)context)->uc_mcontext.__reserved;
  while (at->magic && at->magic != magic) at = at->magic == EXTRA ? (void *)at->value : (char *)at + at->size;
  return at->magic ? at : 0;
}

static void inspect(int signal, siginfo_t *info, void *context) {
  Record *sve = record(context, SVE), *za = record(context, ZA), *zt = record(context, ZT);
  report("handler");
  printf("SVE %d %d %d, ZA %d %d, ZT %d, TPIDR2 %ld, FPMR %ld\n", sve->length, sve->flags, sve->data[sve->length - 1],
         za->length, za->size, zt ? zt->size : 0, record(context, TPIDR2)->value, record(context, FPMR)->value);
  if (zt) za->data[za->size - 17]++, zt->data[63] += 2;
  record(context, TPIDR2)->value++;
  mark(99);
  ((ucontext_t *)context)->uc_mcontext.pc += 4;
}

static void damage(int signal, siginfo_t *info, void *context) { record(context, ZA)->length += 16; }

static pthread_barrier_t barrier;

static void *work(void *bytes) {
  prctl(SET_VL, bytes);
  mark((long)bytes / 2);
  pthread_barrier_wait(&barrier);
  long sum;
  // It is long enough for the threads to take turns in streaming mode.
  asm volatile("smstart sm; mov %0, 0; mov x9, 1 << 22; 1: incb %0; subs x9, x9, 1; b.ne 1b; smstop sm"
               : "=&r"(sum) :: "cc", LOST);
  if ((long)bytes == 256) pthread_barrier_wait(&barrier);
  printf("%ld, ", sum >> 22), report("thread");
  if ((long)bytes != 256) pthread_barrier_wait(&barrier);
  return 0;
}

int main(void) {
  printf("hwcap %lx, SME %ld\n", getauxval(AT_HWCAP2) & 0x6e0007e07f800000, READ("id_aa64pfr1_el1") >> 24 & 15);
  on(SIGTRAP, inspect, 0);
  for (int bytes = 16; bytes <= 256; bytes *= 16) {
    prctl(SET_VL, bytes);
    for (long svcr = 0; svcr < 4; svcr++) {
      long after, last, fpmr;
      if (svcr & 2) mark(7);
      asm volatile("msr svcr, %3; msr tpidr2_el0, %3; msr " FPMR_NAME ", %3; index z0.b, 0, 1; brk 0; mrs %0, svcr;"
                   "mrs %2, " FPMR_NAME "; ptrue p0.b; lastb %w1, p0, z0.b; smstop sm"
                   : "=&r"(after), "=&r"(last), "=&r"(fpmr) : "r"(svcr) : "p0", LOST);
      printf("%ld %ld %ld, ", after, last, fpmr), report("back");
      asm volatile("smstop; msr tpidr2_el0, xzr" ::: LOST);
    }
  }
  for (int *bytes = (int[]){48, 32, 8192, 24, 64, 0}; *bytes; bytes++) {
    mark(3);
    printf("%d, ", prctl(SET_VL, *bytes));
    printf("%d, ", prctl(GET_VL)), report("set");
  }
  mark(4);
  asm volatile("smstart sm; mov x8, 172; svc 0" ::: "x0", "x8", LOST);
  report("after a call");
  status_of(CHILD(report("child"), mark(5)));
  report("parent");
  asm volatile("smstop" ::: LOST);
  SHOW(WTERMSIG(status_of(CHILD(close(2), on(SIGUSR1, damage, 0), raise(SIGUSR1)))));
  pthread_t other;
  pthread_barrier_init(&barrier, 0, 2);
  pthread_create(&other, 0, work, (void *)16);
  work((void *)256);
  return pthread_join(other, 0);
}
