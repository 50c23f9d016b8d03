// Sums some of SLEEF's special functions over a range.
#include <arm_sve.h>
#include <stdio.h>

#define FUNCTIONS(F) F(erf, u10) F(erfc, u15) F(tgamma, u10) F(lgamma, u10) F(asinh, u10) F(log1p, u10) F(sinpi, u05)
#define DECLARE(name, error) svfloat64_t Sleef_##name##dx_##error##sve(svfloat64_t);
#define SUM(name, error)                                                                           \
  sum = svdup_f64(0);                                                                              \
  for (int i = 1; i < 40000; i += svcntd())                                                        \
    sum = svadd_x(all, sum, Sleef_##name##dx_##error##sve(svmul_x(all, svcvt_f64_x(all, svindex_s64(i, 1)), 1e-4))); \
  printf(#name " %a\n", svaddv(all, sum));

FUNCTIONS(DECLARE)

int main(void) {
  svbool_t all = svptrue_b64();
  svfloat64_t sum;
  FUNCTIONS(SUM)
}
