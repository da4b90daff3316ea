using System.Text;
using HpcSaddle.Kernels;

namespace HpcSaddle.Denoising;

/// <summary>Square grey images, row by row, from 0 for black to 1 for white.</summary>
internal static class Image
{
    /// <summary>A disc, a square and a diamond on a gentle slope.</summary>
    public static float[] Shapes(int side) =>
    [
        .. from pixel in Enumerable.Range(0, side * side)
           let u = pixel % side / (float)side
           let v = pixel / side / (float)side
           select float.Hypot(u - 0.32f, v - 0.32f) < 0.2f ? 0.9f
               : Math.Max(Math.Abs(u - 0.7f), Math.Abs(v - 0.45f)) < 0.15f ? 0.1f
               : Math.Abs(u - 0.4f) + Math.Abs(v - 0.76f) < 0.18f ? 0.7f
               : 0.3f + (0.2f * v),
    ];

    public static float[] WithNoise(float[] image, double deviation)
    {
        var random = new Random(1);
        return [.. image.Select(grey => grey + (float)(deviation * Math.Sqrt(12) * (random.NextDouble() - 0.5)))];
    }

    /// <summary>The peak signal-to-noise ratio, in decibels.</summary>
    public static double Psnr(ReadOnlySpan<float> image, ReadOnlySpan<float> clean) =>
        20 * Math.Log10(Math.Sqrt(image.Length) / Reduction.Distance(image, clean));

    /// <summary>Two images as one file in the binary PGM format.</summary>
    public static byte[] SideBySidePgm(ReadOnlySpan<float> left, ReadOnlySpan<float> right, int side)
    {
        List<byte> file = [.. Encoding.ASCII.GetBytes($"P5 {2 * side} {side} 255\n")];
        for (int start = 0; start < left.Length; start += side)
        {
            float[] row = [.. left.Slice(start, side), .. right.Slice(start, side)];
            file.AddRange(row.Select(grey => (byte)MathF.Round(255 * Math.Clamp(grey, 0, 1))));
        }

        return [.. file];
    }
}
