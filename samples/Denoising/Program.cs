// Denoises a generated image. With a path as its argument, it also saves the noisy and the denoised image side by side.
using HpcSaddle.Denoising;
using HpcSaddle.Solvers;

const int Side = 512;
float[] clean = Image.Shapes(Side), noisy = Image.WithNoise(clean, deviation: 0.1);

// The residual is a 2-norm over all pixels, so this asks for 1e-4 a pixel: far below one grey level in 255.
var options = new SolverOptions { Tolerance = 1e-4 * Side, TimeLimit = TimeSpan.FromSeconds(60) };
using SaddleSolver<float> solver = TotalVariation.Problem(noisy, Side, weight: 0.15f).CreateSolver(options);
SolveResult result = solver.Solve();

Console.WriteLine($"{Side} x {Side} pixels by {solver.Method}: {result.Status} after {result.Iterations} iterations, {result.Elapsed.TotalSeconds:F2} s");
Console.WriteLine($"Peak signal-to-noise ratio: {Image.Psnr(noisy, clean):F1} dB before, {Image.Psnr(solver.X, clean):F1} dB after");
if (args is [string path])
{
    try
    {
        File.WriteAllBytes(path, Image.SideBySidePgm(noisy, solver.X, Side));
    }
    catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
    {
        Console.Error.WriteLine(e.Message);
        return 2;
    }
}

return result.Status == SolveStatus.Optimal ? 0 : 1;
