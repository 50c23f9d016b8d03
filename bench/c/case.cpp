// A GoogleTest suite, of which CTest would start each case as a process.
#include <arm_sve.h>
#include <gtest/gtest.h>

#include <numeric>
#include <vector>

static int64_t sum(const std::vector<int32_t> &values) {
  int64_t total = 0;
  for (uint64_t at = 0; at < values.size(); at += svcntw()) {
    svbool_t active = svwhilelt_b32(at, values.size());
    total += svaddv(active, svld1(active, &values[at]));
  }
  return total;
}

class Sum : public testing::TestWithParam<int> {};

TEST_P(Sum, OfTheFirstIntegers) {
  std::vector<int32_t> values(GetParam());
  std::iota(values.begin(), values.end(), 1);
  EXPECT_EQ(sum(values), GetParam() * (GetParam() + 1) / 2);
}

INSTANTIATE_TEST_SUITE_P(Lengths, Sum, testing::Range(0, 64));

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
