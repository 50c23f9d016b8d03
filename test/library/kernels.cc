// Functions that need what only a real loader and C library give.
#include <cassert>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <omp.h>
#include <stdexcept>
#include <unistd.h>
#include <vector>

static std::vector<int> table(10, 7);
static thread_local int calls;

extern "C" {
int scale(int) __attribute__((weak));

int count_calls() { return ++calls + table[9]; }
double cube_root(double x) { return std::cbrt(x); }
int scaled(int n) { return scale ? scale(n) : -1; }

int at(int index) {
  try {
    return table.at(index);
  } catch (const std::out_of_range &) {
    return -1;
  }
}
int throws() { throw std::runtime_error("no"); }

long parallel_sum(long n, const int *x, int *threads) {
  long sum = 0;
#pragma omp parallel for reduction(+ : sum) num_threads(3)
  for (long i = 0; i < n; i++) {
    sum += x[i] + (scale ? scale(0) : 0);
    threads[omp_get_thread_num()] = ++calls;
  }
  return sum;
}

int first_byte(const char *path) {
  FILE *file = fopen(path, "r");
  return file ? fgetc(file) : -1;
}
void greet() { printf("hello, %s\n", getenv("NAME")); }
void prompt() { printf("> "); }
int deep(int n) {
  volatile char frame[1 << 16];
  frame[0] = 1;
  return n ? deep(n - 1) + frame[0] : 0;
}
void check(int n) { assert(n > 0); }
void nap() { usleep(1000); }
void spin() { for (volatile int forever = 1; forever;) {} }
void leave() { exit(3); }
}
