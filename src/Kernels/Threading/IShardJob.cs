namespace HpcSaddle.Kernels;

/// <summary>Work cut into independent shards for a <see cref="WorkerTeam"/>. It may be a ref struct that holds spans.</summary>
public interface IShardJob
{
    /// <summary>Does one shard. Shards run on any thread, in any order, and must not change the job's own fields.</summary>
    /// <param name="shard">The shard's number, from 0.</param>
    void Run(int shard);
}
