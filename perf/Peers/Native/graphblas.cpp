// SuiteSparse:GraphBLAS's product on one thread. See PreparedProduct.cs for the four exports.
#include <algorithm>
#include <cstdlib>
#include <vector>

extern "C" {
#include <GraphBLAS.h>
}

struct Product {
  GrB_Matrix matrix;
  GrB_Descriptor transposition;
  GrB_Vector x, y;
  GrB_Index length;
};

static GrB_Vector full_vector(const double* values, GrB_Index length) {
  GrB_Vector vector;
  GrB_Vector_new(&vector, GrB_FP64, length);
  void* copy = std::malloc(length * sizeof(double));
  std::copy_n(values, length, static_cast<double*>(copy));
  GxB_Vector_pack_Full(vector, &copy, length * sizeof(double), false, nullptr);
  return vector;
}

// Lends out y's own array, at no cost for each entry.
template <class Action>
static void with_result(Product* p, Action action) {
  void* values;
  GrB_Index bytes;
  if (GxB_Vector_unpack_Full(p->y, &values, &bytes, nullptr, nullptr) != GrB_SUCCESS) return;
  action(static_cast<double*>(values));
  GxB_Vector_pack_Full(p->y, &values, bytes, false, nullptr);
}

extern "C" {
Product* prepare(int transposed, int rows, int columns, const int* starts, const int* indices, const double* values, const double* x) {
  static const GrB_Info started = GrB_init(GrB_NONBLOCKING);
  if (started != GrB_SUCCESS || GxB_Global_Option_set(GxB_GLOBAL_NTHREADS, 1) != GrB_SUCCESS) return nullptr;

  // Building from triplets lets it notice equal values, and store one.
  std::vector<GrB_Index> i(starts[rows]), j(indices, indices + starts[rows]);
  for (int row = 0; row < rows; row++) std::fill(i.begin() + starts[row], i.begin() + starts[row + 1], row);
  GrB_Matrix matrix;
  GrB_Matrix_new(&matrix, GrB_FP64, rows, columns);
  GxB_Matrix_Option_set(matrix, GxB_SPARSITY_CONTROL, GxB_SPARSE);
  if (GrB_Matrix_build_FP64(matrix, i.data(), j.data(), values, i.size(), GrB_PLUS_FP64) != GrB_SUCCESS) return nullptr;
  GrB_Matrix_wait(matrix, GrB_MATERIALIZE);
  if (transposed) std::swap(rows, columns);
  return new Product{matrix, transposed ? GrB_DESC_T0 : nullptr, full_vector(x, columns),
                     full_vector(std::vector<double>(rows).data(), rows), GrB_Index(rows)};
}

// Adding to a full vector selects the kernels that work in place.
void multiply(Product* p) {
  with_result(p, [p](double* y) { std::fill_n(y, p->length, 0.0); });
  GrB_mxv(p->y, nullptr, GrB_PLUS_FP64, GrB_PLUS_TIMES_SEMIRING_FP64, p->matrix, p->x, p->transposition);
}

void fetch(Product* p, double* y) {
  with_result(p, [p, y](double* result) { std::copy_n(result, p->length, y); });
}

void release(Product* p) {
  GrB_Matrix_free(&p->matrix);
  GrB_Vector_free(&p->x);
  GrB_Vector_free(&p->y);
  delete p;
}
}
