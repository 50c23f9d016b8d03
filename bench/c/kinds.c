// Twenty kinds of kernel, in intrinsics and in plain C.
#include "harness.h"
#include <arm_neon.h>
#include <arm_sve.h>

#define EACH(bits, n) for (int64_t i = 0; i < (n); i += svcntb() / ((bits) / 8))

KERNEL q31_gain(void) {
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svint32_t x = svld1(p, a.s32 + i), y = svld1(p, b.s32 + i);
    svst1(p, out.s32 + i, svqadd(svqrdmulh(x, y), svqdmulh(y, y)));
  }
}

KERNEL q15_blend(void) {
  EACH(16, 2 * N) {
    svbool_t p = svwhilelt_b16(i, (int64_t)2 * N);
    svint16_t x = svld1(p, a.s16 + i), y = svld1(p, b.s16 + i);
    svst1(p, out.s16 + i, svqrdmlah(svqrdmulh(x, y), x, x));
  }
}

KERNEL hex_encode(void) {
  svuint8_t digits = svld1rq(svptrue_b8(), (const uint8_t *)"0123456789abcdef");
  EACH(8, 4 * N) {
    svbool_t p = svwhilelt_b8(i, (int64_t)4 * N);
    svuint8_t x = svld1(p, a.u8 + i);
    svst2(p, out.u8 + 2 * i, svcreate2(svtbl(digits, svlsr_x(p, x, 4)), svtbl(digits, svand_x(p, x, 15))));
  }
}

KERNEL filter_compact(void) {
  int64_t n = 0;
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svint32_t x = svld1(p, a.s32 + i);
    svbool_t keep = svcmpgt(p, x, 0);
    int64_t count = svcntp_b32(p, keep);
    svst1(svwhilelt_b32((int64_t)0, count), out.s32 + n, svcompact(keep, x));
    n += count;
  }
}

KERNEL conditional_store(void) {
  for (int i = 0; i < N; i++)
    if (a.s32[i] > b.s32[i]) out.s32[i] = a.s32[i] ^ b.s32[i];
}

KERNEL neon_sad(void) {
  for (int row = 0; row < 60; row++) {
    uint16x8_t sum = vdupq_n_u16(0);
    for (int i = 0; i < 256; i += 16) {
      uint8x16_t x = vld1q_u8(a.u8 + 256 * row + i), y = vld1q_u8(b.u8 + 256 * row + i);
      sum = vabal_high_u8(vabal_u8(sum, vget_low_u8(x), vget_low_u8(y)), x, y);
    }
    out.u32[row] += vaddlvq_u16(sum);
  }
}

KERNEL wyhash64(void) {
  EACH(64, N) {
    svbool_t p = svwhilelt_b64(i, (int64_t)N);
    svuint64_t x = sveor_x(p, svld1(p, a.u64 + i), 0xa0761d6478bd642f), y = svxar(svld1(p, b.u64 + i), x, 23);
    svst1(p, out.u64 + i, sveor_x(p, svmul_x(p, x, y), svmulh_x(p, x, y)));
  }
}

KERNEL alpha_blend(void) {
  for (int i = 0; i < 4 * N; i++) out.u8[i] = (a.u8[i] * b.u8[i] + out.u8[i] * (255 - b.u8[i]) + 128) >> 8;
}

KERNEL relu_quantize(void) {
  for (int i = 0; i < N; i++) {
    int v = (int)(a.f32[i] * 200.0f);
    out.s8[i] = v < 0 ? 0 : v > 127 ? 127 : v;
  }
}

KERNEL exp_poly(void) {
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svfloat32_t x = svld1(p, a.f32 + i), k = svrintn_x(p, svmul_x(p, x, 4.3f)), r = svmls_x(p, x, k, 0.2326f);
    svfloat32_t y = svmad_x(p, svmad_x(p, svmad_x(p, svdup_f32(0.1666f), r, 0.5f), r, 1.0f), r, 1.0f);
    svst1(p, out.f32 + i, svscale_x(p, y, svcvt_s32_x(p, k)));
  }
}

KERNEL normalize3(void) {
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svfloat32x3_t v = svld3(p, a.f32 + 3 * i);
    svfloat32_t x = svget3(v, 0), y = svget3(v, 1), z = svget3(v, 2);
    svfloat32_t k = svdivr_x(p, svsqrt_x(p, svmla_x(p, svmla_x(p, svmul_x(p, x, x), y, y), z, z)), 1.0f);
    svst3(p, out.f32 + 3 * i, svcreate3(svmul_x(p, x, k), svmul_x(p, y, k), svmul_x(p, z, k)));
  }
}

KERNEL max_index(void) {
  svfloat32_t best = svdup_f32(-2);
  svuint32_t where = svdup_u32(0);
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svfloat32_t x = svld1(p, a.f32 + i);
    svbool_t more = svcmpgt(p, x, best);
    best = svsel(more, x, best);
    where = svsel(more, svindex_u32(i, 1), where);
  }
  out.f32[0] = svmaxv(svptrue_b32(), best);
  out.u32[1] += svmaxv(svptrue_b32(), where);
}

KERNEL ordered_sum(void) {
  double sum = 0;
  EACH(64, N) {
    svbool_t p = svwhilelt_b64(i, (int64_t)N);
    sum = svadda(p, sum, svld1(p, a.f64 + i));
  }
  out.f64[0] += sum;
}

KERNEL hamming(void) {
  svuint64_t sum = svdup_u64(0);
  EACH(64, 2 * N) {
    svbool_t p = svwhilelt_b64(i, (int64_t)2 * N);
    sum = svadd_m(p, sum, svcnt_x(p, sveor_x(p, svld1(p, a.u64 + i), svld1(p, b.u64 + i))));
  }
  out.u64[0] += svaddv(svptrue_b64(), sum);
}

KERNEL lower_case(void) {
  for (int i = 0; i < 8 * N; i++) out.u8[i] = a.u8[i] >= 'A' && a.u8[i] <= 'Z' ? a.u8[i] + 32 : a.u8[i];
}

KERNEL count_delimiters(void) {
  svuint8_t set = svld1rq(svptrue_b8(), (const uint8_t *)",;:. \t\n(){}[]<>=");
  uint64_t n = 0;
  EACH(8, 4 * N) {
    svbool_t p = svwhilelt_b8(i, (int64_t)4 * N);
    n += svcntp_b8(p, svmatch(p, svld1(p, a.u8 + i), set));
  }
  out.u64[0] += n;
}

KERNEL zip_butterfly(void) {
  svbool_t p = svptrue_b32();
  EACH(32, 4032) {
    svfloat32_t x = svld1(p, a.f32 + i), y = svld1(p, b.f32 + i), s = svadd_x(p, x, y), d = svsub_x(p, x, svrev(y));
    svst1(p, out.f32 + 2 * i, svzip1(s, d));
    svst1_vnum(p, out.f32 + 2 * i, 1, svzip2(s, d));
  }
}

static void indexes(void) {
  bits();
  for (int i = 0; i < N; i++) b.u32[i] %= N;
}

KERNEL scatter_permute(void) {
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svst1_scatter_index(p, out.u32, svld1(p, b.u32 + i), svadd_x(p, svld1(p, a.u32 + i), 7));
  }
}

KERNEL chacha_quarter(void) {
  EACH(32, N) {
    svbool_t p = svwhilelt_b32(i, (int64_t)N);
    svuint32_t w = svld1(p, a.u32 + i), x = svld1(p, b.u32 + i), y = svld1(p, out.u32 + i), z = x;
    for (int r = 0; r < 2; r++) {
      w = svadd_x(p, w, x);
      z = svxar(z, w, 16);
      y = svadd_x(p, y, z);
      x = svxar(x, y, 20);
    }
    svst1(p, out.u32 + i, svadd_x(p, w, x));
  }
}

KERNEL neon_conv_f32(void) {
  float32x4_t k = vld1q_f32(b.f32);
  for (int i = 0; i < 4092; i += 4) {
    float32x4_t x = vld1q_f32(a.f32 + i), y = vld1q_f32(a.f32 + i + 4);
    vst1q_f32(out.f32 + i, vfmaq_laneq_f32(vfmaq_laneq_f32(vmulq_laneq_f32(x, k, 0), vextq_f32(x, y, 1), k, 1),
                                           vextq_f32(x, y, 2), k, 2));
  }
}

int main(int argc, char **argv) {
  static const Kernel kernels[] = {

      ROW(q31_gain, bits, 12000),          ROW(q15_blend, bits, 8000),
      ROW(hex_encode, bits, 5000),         ROW(filter_compact, bits, 10000),
      ROW(conditional_store, bits, 12000), ROW(neon_sad, bits, 15000),
      ROW(wyhash64, bits, 10000),          ROW(alpha_blend, bits, 3000),
      ROW(relu_quantize, singles, 5000),   ROW(exp_poly, singles, 1500),
      ROW(normalize3, singles, 1200),      ROW(max_index, singles, 8000),
      ROW(ordered_sum, doubles, 8000),     ROW(hamming, bits, 8000),
      ROW(lower_case, bits, 3000),         ROW(count_delimiters, bits, 8000),
      ROW(zip_butterfly, singles, 6000),   ROW(scatter_permute, indexes, 8000),
      ROW(chacha_quarter, bits, 10000),    ROW(neon_conv_f32, singles, 4000)};
  return drive(kernels, sizeof kernels / sizeof *kernels, argc, argv);
}
