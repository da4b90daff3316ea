// Eigen's sparse product over arrays that the caller owns.
#include <Eigen/Sparse>

template <int Order>
static void product(int rows, int columns, int entries, const int* starts, const int* indices, const double* values, const double* x, double* y) {
  Eigen::Map<const Eigen::SparseMatrix<double, Order>> matrix(rows, columns, entries, starts, indices, values);
  Eigen::Map<Eigen::VectorXd>(y, rows).noalias() = matrix * Eigen::Map<const Eigen::VectorXd>(x, columns);
}

extern "C" void multiply(int by_rows, int rows, int columns, int entries, const int* starts, const int* indices, const double* values, const double* x, double* y) {
  (by_rows ? product<Eigen::RowMajor> : product<Eigen::ColMajor>)(rows, columns, entries, starts, indices, values, x, y);
}
