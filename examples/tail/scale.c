// A kernel with a mistake in its last pass. docs/kernels.md finds it.
#include <arm_sve.h>
#include <stdio.h>
#include <stdlib.h>

#ifdef MENDED
#define STORE_PREDICATE active
#else
#define STORE_PREDICATE svptrue_b32()
#endif

__attribute__((noinline)) void scale(float *values, long n) {
  for (long i = 0; i < n; i += svcntw()) {
    svbool_t active = svwhilelt_b32(i, n);
    svfloat32_t x = svld1(active, values + i);
    svst1(STORE_PREDICATE, values + i, svmul_x(active, x, 2.0f));
  }
}

int main(void) {
  enum { COUNT = 23 };
  float *values = malloc(COUNT * sizeof *values), sum = 0;
  for (int i = 0; i < COUNT; i++) values[i] = i;
  scale(values, COUNT);
  for (int i = 0; i < COUNT; i++) sum += values[i];
  printf("sum %g\n", sum);
}
