// Factors and solves systems of many sizes with OpenBLAS's LAPACK.
#include <stdio.h>
#include <stdlib.h>

void dgesv_(int *n, int *columns, double *a, int *lda, int *pivots, double *b, int *ldb, int *info);

int main(void) {
  for (int n = 8; n <= 200; n += 12) {
    int columns = 16, info, *pivots = malloc(n * sizeof *pivots);
    double *a = malloc(n * n * sizeof *a), *b = malloc(n * columns * sizeof *b);
    for (int i = 0; i < n * n; i++) a[i] = rand() / (double)RAND_MAX;
    for (int i = 0; i < n * columns; i++) b[i] = i % 7;
    dgesv_(&n, &columns, a, &n, pivots, b, &n, &info);
    printf("%d %d %a\n", n, info, b[n]);
  }
}
