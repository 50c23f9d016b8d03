// Kernels for SME and SME2. They need Clang. See harness.h for the command line.
#include "harness.h"
#include <arm_sme.h>

#define TARGET __attribute__((target("sme2,sme-f64f64,sme-i16i64")))
#define STREAMING __arm_locally_streaming TARGET KERNEL
#define WITH_ZA __arm_new("za") STREAMING
#define EACH(i, end, step) for (int64_t i = 0; i < (end); i += (step))

// Older runtime libraries lack it. Only a caller that has ZA on needs it, and none here does.
__asm__(".globl __arm_tpidr2_save\n__arm_tpidr2_save: brk #1");

// Results are SIDE x SIDE, so the last tiles are partial.
#define SIDE 90L

// One tile at a time. Both sources hold WAYS steps of the depth together for each row or column.
#define PRODUCT(name, outer, bits, ways, source_bits, left, right, depth)                                       \
  WITH_ZA name(void) {                                                                                          \
    int64_t lanes = svcntb() * 8 / bits;                                                                        \
    EACH(i, SIDE, lanes) EACH(j, SIDE, lanes) {                                                                 \
      svbool_t rows = svwhilelt_b##source_bits(ways * i, ways * SIDE);                                          \
      svbool_t columns = svwhilelt_b##source_bits(ways * j, ways * SIDE);                                       \
      svzero_za();                                                                                              \
      EACH(k, depth, ways)                                                                                      \
        outer(0, rows, columns, svld1(rows, left + SIDE * k + ways * i), svld1(columns, right + SIDE * k + ways * j)); \
      for (int64_t row = 0; row < lanes && i + row < SIDE; row++)                                               \
        svst1_hor_za##bits(0, row, svwhilelt_b##bits(j, SIDE), out.u8 + bits / 8 * (SIDE * (i + row) + j));     \
    }                                                                                                           \
  }

PRODUCT(product_doubles, svmopa_za64_m, 64, 1, 64, a.f64, b.f64, 64)
PRODUCT(product_singles, svmops_za32_m, 32, 1, 32, a.f32, b.f32, 128)
PRODUCT(product_shorts, svmopa_za32_m, 32, 2, 16, a.s16, b.s16, 256)
PRODUCT(product_mixed_bytes, svusmopa_za32_m, 32, 4, 8, a.u8, b.s8, 512)

// A filter of 16 taps over four vectors at a time.
WITH_ZA filter(void) {
  EACH(i, N, 4 * svcntw()) {
    svcount_t inside = svwhilelt_c32(i, (int64_t)N, 4);
    svzero_za();
    EACH(tap, 16, 1) svmla_za32_vg1x4(0, svld1_x4(inside, a.f32 + i + tap), svdup_f32(b.f32[tap]));
    svst1(inside, out.f32 + i, svread_za32_f32_vg1x4(0));
  }
}

// 256 outputs from 240 bytes each.
WITH_ZA vector_by_bytes(void) {
  svcount_t all = svptrue_c8();
  EACH(j, 256, 2 * svcntw()) {
    svzero_za();
    EACH(k, 240, 8) {
      svint8_t x = svld1rq(svptrue_b8(), a.s8 + k);
      svdot_lane_za32_vg1x2(0, svld1_x2(all, b.s8 + 256 * k + 4 * j), x, 0);
      svdot_lane_za32_vg1x2(0, svld1_x2(all, b.s8 + 256 * (k + 4) + 4 * j), x, 1);
    }
    svst1(svptrue_c32(), out.s32 + j, svread_za32_s32_vg1x2(0));
  }
}

// 512 outputs from 60 halves each, which are summed as singles.
WITH_ZA vector_by_halves(void) {
  EACH(j, 512, 2 * svcnth()) {
    svzero_za();
    EACH(k, 60, 1)
      svmla_za32_vg2x2(0, svld1_x2(svptrue_c16(), (float16_t *)b.u8 + 512 * k + j), svdup_f16(((float16_t *)a.u8)[k]));
    EACH(row, 2, 1) svst1(svptrue_c32(), out.f32 + j + row * svcnth(), svread_za32_f32_vg1x2(row));
  }
}

// Interleaves rows as a matrix product wants them, two at a time in and two columns at a time out.
WITH_ZA pack_rows(void) {
  EACH(i, 64, svcntw()) EACH(k, 192, svcntw()) {
    EACH(row, svcntw(), 2) {
      const float *start = a.f32 + 192 * (i + row) + k;
      svwrite_hor_za32_vg2(0, row, svcreate2(svld1(svptrue_b32(), start), svld1(svptrue_b32(), start + 192)));
    }
    EACH(column, svcntw(), 2)
      svst1(svptrue_c32(), out.f32 + 192 * i + (k + column) * svcntw(), svread_ver_za32_f32_vg2(0, column));
  }
}

STREAMING quantize(void) {
  EACH(i, 4 * N - 4, 4 * svcntw()) {
    svint32x4_t x = svld1_x4(svwhilelt_c32(i, 4L * N - 4, 4), a.s32 + i);
    x = svclamp(svrshl(svqdmulh(x, svdup_s32(0x5a82799a)), svdup_s32(-23)), svdup_s32(-100), svdup_s32(100));
    svst1(svwhilelt_b8(i, 4L * N - 4), out.s8 + i, svqcvt_s8(x));
  }
}

// Each call switches the mode twice, for very little work.
__arm_locally_streaming TARGET static __attribute__((noinline)) void add_a_few(long at) {
  svbool_t few = svwhilelt_b32(0, 4);
  svst1(few, out.u32 + at, svadd_x(few, svld1(few, a.u32 + at), svld1(few, b.u32 + at)));
}
KERNEL short_calls(void) { EACH(at, 400, 4) add_a_few(at); }

static void halves(void) {
  bits();
  for (int i = 0; i < 8 * N; i++) a.s16[i] = (a.s16[i] & 0x87ff) | 0x3000, b.s16[i] = (b.s16[i] & 0x87ff) | 0x3000;
}

int main(int argc, char **argv) {
  static const Kernel kernels[] = {
      ROW(product_doubles, doubles, 100), ROW(product_singles, singles, 60), ROW(product_shorts, bits, 200),
      ROW(product_mixed_bytes, bits, 150), ROW(filter, singles, 1500),       ROW(vector_by_bytes, bits, 10000),
      ROW(vector_by_halves, halves, 1500), ROW(pack_rows, singles, 10000),   ROW(quantize, bits, 4000),
      ROW(short_calls, bits, 5000),
  };
  return drive(kernels, sizeof kernels / sizeof *kernels, argc, argv);
}
