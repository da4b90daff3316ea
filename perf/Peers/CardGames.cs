using HpcSaddle.Solvers;

namespace HpcSaddle.Peers;

/// <summary>Builds the usual benchmark trees, and notes for each information set the sequence that leads to it.</summary>
internal sealed class CardGames
{
    private readonly GameTreeBuilder _builder = new();
    private readonly Dictionary<string, (InformationSet Set, int FirstSequence)> _sets = [];
    private readonly int[] _sequence = [0, 0], _sequences = [1, 1];

    private CardGames(Action<CardGames> play)
    {
        play(this);
        Game = _builder.Build<double>();
    }

    public ExtensiveFormGame<double> Game { get; }

    /// <summary>For each player, in the order of the game's sets.</summary>
    public List<(int Parent, int First, int End)>[] Sets { get; } = [[], []];

    /// <summary>Two suits, an ante of 1, bets of 2 and then 4, and at most two raises a round.</summary>
    public static CardGames Leduc(int ranks) => new(tree =>
    {
        Deal([], cards => Deal(cards, both => Bet(both, "", "", 1, 1)));

        void Deal(int[] dealt, Action<int[]> next)
        {
            int[] left = [.. Enumerable.Range(0, ranks).Where(rank => dealt.Count(rank) < 2)];
            tree._builder.AddChance([.. left.Select(rank => (2.0 - dealt.Count(rank)) / ((2 * ranks) - dealt.Length))]);
            Array.ForEach(left, rank => next([.. dealt, rank]));
        }

        void Bet(int[] cards, string earlier, string round, int own, int other)
        {
            int player = round.Length % 2, sign = 1 - (2 * player);
            string moves = (other > own ? "fc" : "c") + (round.Count('r') < 2 ? "r" : "");
            tree.Decide(player, $"{cards[player]} {(cards.Length > 2 ? cards[2] : -1)} {earlier}/{round}", moves.Length, k =>
            {
                int Strength(int of) => cards[of] == cards[2] ? ranks : cards[of];
                if (moves[k] == 'r' || (moves[k] == 'c' && round == ""))
                {
                    Bet(cards, earlier, round + moves[k], other, other + (moves[k] == 'r' ? 2 * (cards.Length - 1) : 0));
                }
                else if (moves[k] == 'c' && cards.Length == 2)
                {
                    Deal(cards, all => Bet(all, round + "c", "", other, other));
                }
                else
                {
                    tree._builder.AddLeaf(moves[k] == 'f' ? -sign * own : other * Math.Sign(Strength(0) - Strength(1)));
                }
            });
        }
    });

    /// <summary>One die each, with no wild face. A bid names a count and a face, and the other player raises it or calls.</summary>
    public static CardGames LiarsDice(int faces) => new(tree =>
    {
        tree._builder.AddChance([.. Enumerable.Repeat(1.0 / faces / faces, faces * faces)]);
        for (int roll = 0; roll < faces * faces; roll++)
        {
            Bid([roll / faces, roll % faces], player: 0, bids: 0, last: -1);
        }

        void Bid(int[] dice, int player, int bids, int last) =>
            tree.Decide(player, $"{dice[player]} {bids}", (2 * faces) - 1 - last + (last < 0 ? 0 : 1), k =>
            {
                if (last + 1 + k < 2 * faces)
                {
                    Bid(dice, 1 - player, bids | (1 << (last + 1 + k)), last + 1 + k);
                    return;
                }

                tree._builder.AddLeaf((dice.Count(last % faces) > last / faces) == (player == 1) ? 1 : -1);
            });
    });

    /// <summary>The prizes come in a random order. The players learn who won each, but not the other's bid. A tie wins nothing.</summary>
    public static CardGames Goofspiel(int cards) => new(tree =>
    {
        int[] all = [.. Enumerable.Range(1, cards)];
        Round(all, all, all, "", "", 0);

        void Round(int[] prizes, int[] first, int[] second, string firstSaw, string secondSaw, int score)
        {
            if (prizes.Length == 1)
            {
                tree._builder.AddLeaf(score + (prizes[0] * Math.Sign(first[0] - second[0])));
                return;
            }

            tree._builder.AddChance([.. prizes.Select(_ => 1.0 / prizes.Length)]);
            foreach (int prize in prizes)
            {
                tree.Decide(0, firstSaw + prize, first.Length, i => tree.Decide(1, secondSaw + prize, second.Length, j =>
                {
                    int winner = Math.Sign(first[i] - second[j]);
                    Round(
                        Without(prizes, prize),
                        Without(first, first[i]),
                        Without(second, second[j]),
                        $"{firstSaw}{prize}{first[i]}{winner + 1}",
                        $"{secondSaw}{prize}{second[j]}{winner + 1}",
                        score + (prize * winner));
                }));
            }
        }

        static int[] Without(int[] hand, int card) => Array.FindAll(hand, each => each != card);
    });

    private void Decide(int player, string knowledge, int actions, Action<int> play)
    {
        int parent = _sequence[player];
        string name = $"{player}:{knowledge}";
        if (!_sets.TryGetValue(name, out (InformationSet Set, int FirstSequence) known))
        {
            _sets[name] = known = (new(player + 1, name, Enumerable.Range(0, actions).Select(k => $"{k}")), _sequences[player]);
            Sets[player].Add((parent, known.FirstSequence, _sequences[player] += actions));
        }

        _builder.AddDecision(known.Set);
        for (int k = 0; k < actions; k++)
        {
            _sequence[player] = known.FirstSequence + k;
            play(k);
        }

        _sequence[player] = parent;
    }
}
