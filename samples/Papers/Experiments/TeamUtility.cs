namespace HpcSaddle.Papers;

/// <summary>
/// A coupling written by hand: -sum y_i rho_i(mu). With u_s the reward that state s collects, cluster i's utility rho_i is the
/// sum of its u_s less beta times their variance.
/// </summary>
internal sealed class TeamUtility(double[] reward, int actions, int clusters, double beta) : Coupling<double>(reward.Length, clusters)
{
    private readonly int _size = reward.Length / actions / clusters;

    // Scratch in a field keeps the callbacks from allocating, and ties the object to one solver at a time.
    private readonly double[] _collected = new double[reward.Length / actions / clusters];

    public override void GradientX(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
    {
        for (int i = 0, pair = 0; i < YDimension; i++)
        {
            double mean = Collect(x, i) / _size;
            foreach (double collected in _collected)
            {
                double slope = -y[i] * (1 - (2 * beta / _size * (collected - mean)));
                for (int action = 0; action < actions; action++, pair++)
                {
                    gradient[pair] = slope * reward[pair];
                }
            }
        }
    }

    public override void GradientY(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
    {
        for (int i = 0; i < YDimension; i++)
        {
            gradient[i] = -Utility(x, i);
        }
    }

    public override double Value(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> scratch)
    {
        double sum = 0;
        for (int i = 0; i < YDimension; i++)
        {
            sum -= y[i] * Utility(x, i);
        }

        return sum;
    }

    private double Utility(ReadOnlySpan<double> mu, int cluster)
    {
        double total = Collect(mu, cluster), mean = total / _size, squares = 0;
        foreach (double collected in _collected)
        {
            squares += (collected - mean) * (collected - mean);
        }

        return total - (beta / _size * squares);
    }

    /// <summary>Finds u_s for a cluster's states, and gives their sum.</summary>
    private double Collect(ReadOnlySpan<double> mu, int cluster)
    {
        double total = 0;
        for (int state = 0, pair = cluster * _size * actions; state < _size; state++)
        {
            double collected = 0;
            for (int action = 0; action < actions; action++, pair++)
            {
                collected += reward[pair] * mu[pair];
            }

            total += _collected[state] = collected;
        }

        return total;
    }
}
