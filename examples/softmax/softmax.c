#include <arm_sve.h>
#include <math.h>

void softmax(long n, const float *x, float *y) {
  float sum = 0;
  for (long i = 0; i < n; i++) sum += y[i] = expf(x[i]);
  for (long i = 0; i < n; i += svcntw()) {
    svbool_t active = svwhilelt_b32(i, n);
    svst1(active, y + i, svdiv_x(active, svld1(active, y + i), sum));
  }
}
