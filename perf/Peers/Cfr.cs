using System.Diagnostics;
using HpcSaddle.Sparse;

namespace HpcSaddle.Peers;

/// <summary>
/// Plain scalar counterfactual regret minimisation on the sequence form, with alternating updates and quadratic averages:
/// predictive CFR+ (Farina, Kroer and Sandholm) or discounted CFR with the exponents 3/2, 0 and 2 (Brown and Sandholm).
/// </summary>
internal sealed class Cfr(CardGames tree, CsrMatrix<double> payoffs, bool isPredictive)
{
    private readonly Side _first = new(tree.Sets[0], payoffs, 1), _second = new(tree.Sets[1], payoffs.Transpose(), -1);

    /// <summary>Runs until the average or the latest strategies have this gap. It looks after every twentieth more iterations.</summary>
    public (bool Solved, double Value, long Iterations) Solve(double gap, double seconds)
    {
        long start = Stopwatch.GetTimestamp();
        for (long t = 1, nextCheck = 10; ; t++)
        {
            _first.Update(_second.Plan, t, isPredictive);
            _second.Update(_first.Plan, t, isPredictive);
            if (t == nextCheck)
            {
                nextCheck += Math.Max(10, t / 20);
                double atMost = Math.Min(_first.BestReply(_second.Average), _first.BestReply(_second.Plan));
                double atLeast = -Math.Min(_second.BestReply(_first.Average), _second.BestReply(_first.Plan));
                if (atMost - atLeast <= gap || Stopwatch.GetElapsedTime(start).TotalSeconds > seconds)
                {
                    return (atMost - atLeast <= gap, (atMost + atLeast) / 2, t);
                }
            }
        }
    }

    private sealed class Side
    {
        private readonly (int Parent, int First, int End)[] _sets;
        private readonly CsrMatrix<double> _payoffs;
        private readonly double _sign;
        private readonly double[] _regrets, _strategy, _earnings;

        public Side(List<(int Parent, int First, int End)> sets, CsrMatrix<double> payoffs, double sign)
        {
            (_sets, _payoffs, _sign) = ([.. sets], payoffs, sign);
            (_regrets, _strategy, _earnings) = (new double[payoffs.Rows], new double[payoffs.Rows], new double[payoffs.Rows]);
            (Plan, Average) = (new double[payoffs.Rows], new double[payoffs.Rows]);
            Plan[0] = Average[0] = 1;
            Realize(share: 1);
        }

        public double[] Plan { get; }

        public double[] Average { get; }

        public void Update(double[] opponent, long t, bool isPredictive)
        {
            double[] earnings = Earn(opponent), regrets = _regrets, strategy = _strategy;
            double keep = isPredictive ? 1 : Math.Pow(t, 1.5) / (Math.Pow(t, 1.5) + 1), keepNegative = isPredictive ? 0 : 0.5;
            for (int set = _sets.Length - 1; set >= 0; set--)
            {
                (int parent, int first, int end) = _sets[set];
                double value = 0;
                for (int k = first; k < end; k++)
                {
                    value += strategy[k] * earnings[k];
                }

                for (int k = first; k < end; k++)
                {
                    double regret = regrets[k] + earnings[k] - value;
                    regrets[k] = regret * (regret > 0 ? keep : keepNegative);
                    strategy[k] = double.MaxNative(0, isPredictive ? regrets[k] + earnings[k] - value : regrets[k]);
                }

                earnings[parent] += value;
            }

            Realize(share: 6.0 * t / ((t + 1) * ((2 * t) + 1)));
        }

        public double BestReply(double[] opponent)
        {
            double[] earnings = Earn(opponent);
            for (int set = _sets.Length - 1; set >= 0; set--)
            {
                double best = double.NegativeInfinity;
                for (int k = _sets[set].First; k < _sets[set].End; k++)
                {
                    best = double.MaxNative(best, earnings[k]);
                }

                earnings[_sets[set].Parent] += best;
            }

            return earnings[0];
        }

        private double[] Earn(double[] opponent)
        {
            ReadOnlySpan<int> starts = _payoffs.RowStarts, columns = _payoffs.ColumnIndices;
            ReadOnlySpan<double> values = _payoffs.Values;
            for (int i = 0; i < _earnings.Length; i++)
            {
                double sum = 0;
                for (int k = starts[i]; k < starts[i + 1]; k++)
                {
                    sum += values[k] * opponent[columns[k]];
                }

                _earnings[i] = _sign * sum;
            }

            return _earnings;
        }

        private void Realize(double share)
        {
            double[] strategy = _strategy, plan = Plan, average = Average;
            foreach ((int parent, int first, int end) in _sets)
            {
                double sum = 0;
                for (int k = first; k < end; k++)
                {
                    sum += strategy[k];
                }

                double scale = 1 / (sum > 0 ? sum : end - first);
                for (int k = first; k < end; k++)
                {
                    strategy[k] = sum > 0 ? strategy[k] * scale : scale;
                    plan[k] = plan[parent] * strategy[k];
                    average[k] += share * (plan[k] - average[k]);
                }
            }
        }
    }
}
