// Plain C, which the compiler vectorizes for the guest and for the host alike.
#include "harness.h"

KERNEL saxpy(void) {
  for (int i = 0; i < N; i++) out.f32[i] += 0.37f * a.f32[i];
}

KERNEL fir_int32(void) {
  for (int i = 0; i < N; i++) out.u32[i] += 3 * a.u32[i] + 7 * a.u32[i + 1] + 11 * a.u32[i + 2];
}

KERNEL mix_int64(void) {
  for (int i = 0; i < N; i++) out.u64[i] = (a.u64[i] ^ (b.u64[i] >> 29)) * 0x9e3779b97f4a7c15u;
}

KERNEL dot_int8(void) {
  int32_t sum = 0;
  for (int i = 0; i < 4 * N; i++) sum += a.s8[i] * b.s8[i];
  out.s32[0] ^= sum;
}

int main(int argc, char **argv) {
  const Kernel kernels[] = {ROW(saxpy, singles, 15000), ROW(fir_int32, bits, 15000), ROW(mix_int64, bits, 15000),
                            ROW(dot_int8, bits, 15000)};
  return drive(kernels, sizeof kernels / sizeof *kernels, argc, argv);
}
