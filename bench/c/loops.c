// Times the loops that loops.ts writes. The first argument is how many passes each gets to warm up, and each other is
// the milliseconds that it gets in one more round. It prints the least nanoseconds of a pass, and a checksum.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

extern void (*const loops[])(long passes);
extern const long loop_count;
// Each halfword of floats starts a number near 1 in every format.
uint16_t integers[2048], floats[2048], memory[8192], results[256];

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return 1e9 * t.tv_sec + t.tv_nsec;
}

int main(int argc, char **argv) {
  double *least = calloc(loop_count, sizeof *least);
  for (int i = 0; i < 2048; i++) integers[i] = rand(), floats[i] = (0x3f80 + rand() % 0x90) | (rand() & 0x8000);
  for (long i = 0; i < loop_count; i++) loops[i](atol(argv[1]));
  for (int round = 2; round < argc; round++) {
    for (long i = 0; i < loop_count; i++) {
      long passes = 256;
      for (double start = now(), end = start + 1e6 * atof(argv[round]); start < end;) {
        loops[i](passes);
        double time = now() - start;
        if (!least[i] || time / passes < least[i]) least[i] = time / passes;
        if (time < 1e5) passes *= 2;
        start = now();
      }
    }
  }
  for (long i = 0; i < loop_count; i++) {
    uint32_t sum = 0;
    for (int at = 0; at < 8192; at++) memory[at] = integers[at % 2048];
    loops[i](101);
    for (int at = 0; at < 1024; at++) sum = 31 * sum + results[at % 256] + memory[at];
    printf("%.3f %08x\n", least[i], sum);
  }
}
