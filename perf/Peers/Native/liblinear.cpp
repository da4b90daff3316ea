// LIBLINEAR behind a flat interface. Converting the samples to its layout is kept apart, so that it is not timed.
#include <cstdlib>
#include <vector>
#include <linear.h>

struct Samples
{
    std::vector<feature_node> nodes;
    std::vector<feature_node *> rows;
    std::vector<double> labels;
    int columns;
};

extern "C" Samples *samples_create(int rows, int columns, const int *starts, const int *indices, const double *values, const double *labels)
{
    auto *samples = new Samples{{}, {}, {labels, labels + rows}, columns};
    samples->nodes.reserve(starts[rows] + rows);
    for (int row = 0; row < rows; row++)
    {
        samples->rows.push_back(samples->nodes.data() + samples->nodes.size());
        for (int k = starts[row]; k < starts[row + 1]; k++)
            samples->nodes.push_back({indices[k] + 1, values[k]});
        samples->nodes.push_back({-1, 0});
    }
    return samples;
}

extern "C" void samples_destroy(Samples *samples) { delete samples; }

// The labels are 1 and -1, and the weights come back with positive scores for 1.
extern "C" void samples_train(Samples *samples, int solver, double cost, double tolerance, double *weights)
{
    problem data{};
    data.l = static_cast<int>(samples->rows.size());
    data.n = samples->columns;
    data.y = samples->labels.data();
    data.x = samples->rows.data();
    data.bias = -1;
    parameter settings{};
    settings.solver_type = solver;
    settings.eps = tolerance;
    settings.C = cost;
    set_print_string_function([](const char *) {});
    std::srand(1);
    model *fitted = train(&data, &settings);
    for (int j = 0; j < data.n; j++)
        weights[j] = fitted->label[0] * fitted->w[j];
    free_and_destroy_model(&fitted);
}
