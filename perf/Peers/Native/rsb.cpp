// librsb's product on one thread, after its own autotuning. See PreparedProduct.cs for the four exports.
#include <algorithm>
#include <omp.h>
#include <rsb.h>
#include <vector>

struct Product {
  rsb_mtx_t* matrix;
  rsb_trans_t transposition;
  std::vector<double> x, y;
};

static const double one = 1, zero = 0;

extern "C" {
Product* prepare(int transposed, int rows, int columns, const int* starts, const int* indices, const double* values, const double* x) {
  omp_set_num_threads(1);
  static const rsb_err_t started = rsb_lib_init(RSB_NULL_INIT_OPTIONS);
  const rsb_int_t threads = 1;
  if (started != RSB_ERR_NO_ERROR || rsb_lib_set_opt(RSB_IO_WANT_EXECUTING_THREADS, &threads) != RSB_ERR_NO_ERROR) return nullptr;
  rsb_mtx_t* matrix = rsb_mtx_alloc_from_csr_const(
      values, starts, indices, starts[rows], RSB_NUMERICAL_TYPE_DOUBLE, rows, columns, 1, 1, RSB_FLAG_DEFAULT_RSB_MATRIX_FLAGS, nullptr);
  if (!matrix) return nullptr;
  if (transposed) std::swap(rows, columns);
  auto p = new Product{matrix, transposed ? RSB_TRANSPOSITION_T : RSB_TRANSPOSITION_N, {x, x + columns}, std::vector<double>(rows)};
  const int rounds = 4;
  const double seconds_a_trial = 0.002;
  rsb_err_t tuned = rsb_tune_spmm(&p->matrix, nullptr, nullptr, rounds, seconds_a_trial, p->transposition, &one, nullptr, 1,
                                  RSB_FLAG_WANT_COLUMN_MAJOR_ORDER, p->x.data(), columns, &zero, p->y.data(), rows);
  return tuned == RSB_ERR_NO_ERROR ? p : nullptr;
}

void multiply(Product* p) { rsb_spmv(p->transposition, &one, p->matrix, p->x.data(), 1, &zero, p->y.data(), 1); }

void fetch(Product* p, double* y) { std::copy(p->y.begin(), p->y.end(), y); }

void release(Product* p) {
  rsb_mtx_free(p->matrix);
  delete p;
}
}
