// The standard library's algorithms over several types, as GCC vectorizes them: many loops, each for a short time.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <numeric>
#include <random>
#include <vector>

template <typename T> static void stages(std::mt19937 &random) {
  double total = 0;
  for (int round = 0; round < 300; round++) {
    std::vector<T> x(200 + random() % 2000), y(x.size());
    std::iota(x.begin(), x.end(), T(random() % 50));
    std::transform(x.begin(), x.end(), y.begin(), [](T v) { return T(v * 3 + 1); });
    std::replace_if(y.begin(), y.end(), [](T v) { return v > T(100); }, T(7));
    std::reverse(x.begin(), x.end());
    std::adjacent_difference(x.begin(), x.end(), x.begin());
    total += std::inner_product(x.begin(), x.end(), y.begin(), T(0)) + std::count(y.begin(), y.end(), T(7));
  }
  std::printf("%a\n", total);
}

int main() {
  std::mt19937 random;
  stages<uint8_t>(random);
  stages<uint16_t>(random);
  stages<uint32_t>(random);
  stages<uint64_t>(random);
  stages<float>(random);
  stages<double>(random);
}
