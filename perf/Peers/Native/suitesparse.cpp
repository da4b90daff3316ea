// SuiteSparse's two factorisations, each from the ordering to one solve of A x = b. They return the factor's entries, or -1.
#include <memory>
#include <omp.h>

extern "C" {
#include <amd.h>
#include <cholmod.h>
#include <ldl.h>

void openblas_set_num_threads(int);
char* openblas_get_corename();

// Returns the processor that OpenBLAS chose its kernels for.
const char* use_one_thread() {
  openblas_set_num_threads(1);
  omp_set_max_active_levels(0);
  return openblas_get_corename();
}

// LDL permutes as it reads, so it needs both triangles. AMD is given only one, which is faster.
double solve_ldl(int n, int* lower_starts, int* lower_indices, int* starts, int* indices, double* values, double* b, double* x) {
  std::unique_ptr<int[]> integers(new int[7 * n + 1]);
  int *order = integers.get(), *inverse = order + n, *parent = inverse + n, *counts = parent + n;
  int *flags = counts + n, *pattern = flags + n, *factor_starts = pattern + n;
  if (amd_order(n, lower_starts, lower_indices, order, nullptr, nullptr) != AMD_OK) return -1;
  ldl_symbolic(n, starts, indices, factor_starts, parent, counts, flags, order, inverse);
  std::unique_ptr<int[]> rows(new int[factor_starts[n]]);
  std::unique_ptr<double[]> reals(new double[factor_starts[n] + 2 * n]);
  double *d = reals.get(), *y = d + n, *l = y + n;
  if (ldl_numeric(n, starts, indices, values, factor_starts, parent, counts, rows.get(), l, d, y, pattern, flags, order, inverse) != n) return -1;
  ldl_perm(n, y, b, order);
  ldl_lsolve(n, y, factor_starts, rows.get(), l);
  ldl_dsolve(n, y, d);
  ldl_ltsolve(n, y, factor_starts, rows.get(), l);
  ldl_permt(n, x, y, order);
  return factor_starts[n] + n;
}

// The lower triangle by rows is the upper one by columns, which is what CHOLMOD prefers.
double solve_cholmod(int n, int* starts, int* indices, double* values, double* b, double* x) {
  cholmod_common common;
  cholmod_start(&common);
  common.supernodal = CHOLMOD_SUPERNODAL;
  common.nmethods = 1;
  common.method[0].ordering = CHOLMOD_AMD;
  cholmod_sparse a{};
  a.nrow = a.ncol = n;
  a.nzmax = starts[n];
  a.p = starts;
  a.i = indices;
  a.x = values;
  a.stype = a.sorted = a.packed = 1;
  a.xtype = CHOLMOD_REAL;
  cholmod_dense right{};
  right.nrow = right.nzmax = right.d = n;
  right.ncol = 1;
  right.x = b;
  right.xtype = CHOLMOD_REAL;
  cholmod_factor* factor = cholmod_analyze(&a, &common);
  double entries = -1;
  if (factor && cholmod_factorize(&a, factor, &common) && common.status == CHOLMOD_OK) {
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, factor, &right, &common);
    std::uninitialized_copy_n(static_cast<double*>(solution->x), n, x);
    cholmod_free_dense(&solution, &common);
    entries = common.lnz;
  }
  cholmod_free_factor(&factor, &common);
  cholmod_finish(&common);
  return entries;
}
}
