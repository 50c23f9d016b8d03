// Twenty kernels of other kinds than kinds.c has. They were written after the translator was tuned, to check that it
// was not tuned to those alone. Most are left to the compiler's vectorizer.
#include "harness.h"
#include <arm_sve.h>

#define EACH(count) for (int64_t i = 0; i < N; i += (count))

KERNEL threshold_bytes(void) {
  for (int i = 0; i < 4 * N; i++) out.u8[i] = a.u8[i] > b.u8[i] ? a.u8[i] - b.u8[i] : 0;
}

KERNEL yuv_to_green(void) {
  for (int i = 0; i < N; i++) {
    int green = (298 * (a.u8[i] - 16) - 100 * (b.u8[i] - 128) - 208 * (b.u8[N + i] - 128) + 128) >> 8;
    out.u8[i] = green < 0 ? 0 : green > 255 ? 255 : green;
  }
}

KERNEL swap_channels(void) {
  EACH(svcntb()) {
    svbool_t p = svwhilelt_b8(i, (int64_t)N);
    svuint8x4_t pixel = svld4(p, a.u8 + 4 * i);
    svst4(p, out.u8 + 4 * i, svcreate4(svget4(pixel, 2), svget4(pixel, 1), svget4(pixel, 0), svget4(pixel, 3)));
  }
}

KERNEL byte_order(void) {
  for (int i = 0; i < 2 * N; i++) out.u32[i] = __builtin_bswap32(a.u32[i]) ^ b.u32[i];
}

KERNEL fletcher_sums(void) {
  uint32_t plain = 0, weighted = 0;
  for (int i = 0; i < 2 * N; i++) plain += a.u8[i], weighted += a.u8[i] * (uint32_t)(2 * N - i);
  out.u32[0] += plain, out.u32[1] += weighted;
}

KERNEL barrett_multiply(void) {
  EACH(svcnth()) {
    svbool_t p = svwhilelt_b16(i, (int64_t)N);
    svint16_t x = svld1(p, a.s16 + i), quotient = svqrdmulh(x, svld1(p, b.s16 + N + i));
    svst1(p, out.s16 + i, svmls_x(p, svmul_x(p, x, svld1(p, b.s16 + i)), quotient, 3329));
  }
}

KERNEL divide_by_constant(void) {
  for (int i = 0; i < N; i++) out.u32[i] = a.u32[i] / 10 + b.u32[i] % 7;
}

KERNEL zigzag_deltas(void) {
  for (int i = 1; i < N; i++) {
    uint64_t delta = a.u64[i] - a.u64[i - 1];
    out.u64[i] = delta << 1 ^ -(delta >> 63);
  }
}

KERNEL unpack_bits(void) {
  for (int i = 0; i < N; i++) out.u32[i] = a.u32[i] >> (b.u32[i] & 31) & 0xfff;
}

KERNEL correlate_halfwords(void) {
  svint64_t sum = svdup_s64(0);
  EACH(svcnth()) {
    svbool_t p = svwhilelt_b16(i, (int64_t)N);
    sum = svdot(sum, svld1(p, a.s16 + i), svld1(p, b.s16 + i));
  }
  out.u64[0] += svaddv(svptrue_b64(), sum);
}

KERNEL median_of_three(void) {
  for (int i = 0; i < 2 * N; i++) {
    int16_t x = a.s16[i], y = a.s16[i + 1], z = a.s16[i + 2], low = x < y ? x : y, high = x < y ? y : x;
    high = high < z ? high : z;
    out.s16[i] = low < high ? high : low;
  }
}

KERNEL reverse_words(void) {
  for (int i = 0; i < N; i++) out.u32[i] = a.u32[N - 1 - i] + 1;
}

KERNEL shared_letters(void) {
  EACH(svcntb()) {
    svbool_t p = svwhilelt_b8(i, (int64_t)N);
    svst1(p, out.u8 + i, svhistseg(svld1(p, a.u8 + i), svld1(p, b.u8 + i)));
  }
}

KERNEL first_difference(void) {
  int64_t i = 0;
  for (;; i += svcntw()) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N), differs = svcmpeq(p, svld1(p, a.u32 + i), a.u32[N - 1]);
    if (!svptest_any(p, differs)) continue;
    out.u32[0] += i + svcntp_b32(p, svbrkb_z(p, differs));
    return;
  }
}

KERNEL mantissas(void) {
  EACH(svcntw()) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svfloat32_t x = svld1(p, a.f32 + i);
    svst1(p, out.f32 + i, svscale_x(p, x, svneg_x(p, svlogb_x(p, x))));
  }
}

KERNEL leaky_gate(void) {
  for (int i = 0; i < N; i++) out.f32[i] = (a.f32[i] > 0 ? a.f32[i] : 0.1f * a.f32[i]) * b.f32[i];
}

KERNEL dequantize(void) {
  for (int i = 0; i < N; i++) out.f32[i] = (a.s8[i] - 3) * b.f32[i];
}

KERNEL inverse_distance(void) {
  EACH(svcntw()) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svfloat32x2_t point = svld2(p, a.f32 + 2 * i);
    svfloat32_t x = svget2(point, 0), y = svget2(point, 1), square = svmla_x(p, svmul_x(p, x, x), y, y);
    svfloat32_t estimate = svrsqrte(square);
    svst1(p, out.f32 + i, svmul_x(p, estimate, svrsqrts(svmul_x(p, square, estimate), estimate)));
  }
}

KERNEL verlet_step(void) {
  for (int i = 0; i < N; i++) out.f64[i] = 2 * a.f64[i] - b.f64[i] + 0.01 * a.f64[N + i];
}

KERNEL bucket_indexes(void) {
  for (int i = 0; i < N; i++) out.s32[i] = (int32_t)__builtin_floorf(100 * a.f32[i]) + b.s8[i];
}

int main(int argc, char **argv) {
  static const Kernel kernels[] = {
      ROW(threshold_bytes, bits, 12000),   ROW(yuv_to_green, bits, 5000),      ROW(swap_channels, bits, 8000),
      ROW(byte_order, bits, 8000),         ROW(fletcher_sums, bits, 3000),     ROW(barrett_multiply, bits, 12000),
      ROW(divide_by_constant, bits, 5000), ROW(zigzag_deltas, bits, 10000),    ROW(unpack_bits, bits, 10000),
      ROW(correlate_halfwords, bits, 25000), ROW(median_of_three, bits, 8000), ROW(reverse_words, bits, 15000),
      ROW(shared_letters, bits, 12000),    ROW(first_difference, bits, 20000), ROW(mantissas, singles, 4000),
      ROW(leaky_gate, singles, 4000),      ROW(dequantize, singles, 4000),     ROW(inverse_distance, singles, 1500),
      ROW(verlet_step, doubles, 4000),     ROW(bucket_indexes, singles, 3000),
  };
  return drive(kernels, sizeof kernels / sizeof *kernels, argc, argv);
}
