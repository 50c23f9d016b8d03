// Times the kernels of one file. With no argument it lists them. With a name and a number of calls, it makes that many
// to warm up and that many again, and prints a checksum of the output and the seconds that the second lot took.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

// A prime, so that every loop ends on a partial vector.
#define N 4093
#define KERNEL static __attribute__((noinline)) void
#define ROW(name, fill, calls) {#name, fill, name, calls}

static union {
  uint8_t u8[16 * N];
  int8_t s8[16 * N];
  int16_t s16[8 * N];
  uint32_t u32[4 * N];
  int32_t s32[4 * N];
  uint64_t u64[2 * N];
  float f32[4 * N];
  double f64[2 * N];
} a, b, out;

typedef struct {
  const char *name;
  void (*fill)(void), (*run)(void);
  long calls;
} Kernel;

static uint32_t noise(void) {
  static uint64_t state = 1;
  state = state * 6364136223846793005u + 1442695040888963407u;
  return state >> 32;
}

static void bits(void) {
  for (int i = 0; i < 4 * N; i++) a.u32[i] = noise(), b.u32[i] = noise();
}

static void singles(void) {
  bits();
  for (int i = 0; i < 4 * N; i++) a.f32[i] = a.s32[i] / 2.2e9, b.f32[i] = b.s32[i] / 2.2e9;
}

static void doubles(void) {
  for (int i = 0; i < 2 * N; i++) a.f64[i] = (int32_t)noise() / 2.2e9, b.f64[i] = (int32_t)noise() / 2.2e9;
}

static double secondsFor(const Kernel *kernel, long calls) {
  struct timespec start, end;
  clock_gettime(CLOCK_MONOTONIC, &start);
  while (calls-- > 0) {
    kernel->run();
    __asm__ volatile("" ::: "memory");
  }
  clock_gettime(CLOCK_MONOTONIC, &end);
  return end.tv_sec - start.tv_sec + (end.tv_nsec - start.tv_nsec) / 1e9;
}

static int drive(const Kernel *kernels, int count, int argc, char **argv) {
  for (const Kernel *kernel = kernels; kernel < kernels + count; kernel++) {
    if (argc < 3) printf("%s %ld\n", kernel->name, kernel->calls);
    if (argc < 3 || strcmp(argv[1], kernel->name) != 0) continue;
    kernel->fill();
    secondsFor(kernel, atol(argv[2]));
    double seconds = secondsFor(kernel, atol(argv[2]));
    uint32_t checksum = 0;
    for (int i = 0; i < 4 * N; i++) checksum = 31 * checksum + out.u32[i];
    printf("%s %08x %.6f\n", kernel->name, checksum, seconds);
  }
  return 0;
}
