namespace HpcSaddle.Distributed;

/// <summary>Finds the MPI library that belongs to the launcher of this process.</summary>
internal static class MpiLibrary
{
    /// <summary>The environment variable that names the library outright.</summary>
    public const string Override = "HPCSADDLE_MPI";

    private const string OpenMpiCount = "OMPI_COMM_WORLD_SIZE", MpichCount = "PMI_SIZE";

    /// <summary>How many processes the launcher says that it started; null if it is unknown or there is none.</summary>
    public static int? Launched =>
        int.TryParse(Variable(OpenMpiCount) ?? Variable(MpichCount), System.Globalization.CultureInfo.InvariantCulture, out int count)
            ? count
            : null;

    public static nint Load()
    {
        KeepSignals();
        string[] names = Names();
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library) && NativeLibrary.TryGetExport(library, "MPI_Init_thread", out _))
            {
                return library;
            }
        }

        string advice = OperatingSystem.IsWindows() ? "Install Microsoft MPI (msmpisetup.exe)"
            : OperatingSystem.IsMacOS() ? "Install Open MPI (brew install open-mpi)"
            : "Install Open MPI or MPICH (apt install openmpi-bin; or dnf install openmpi, then module load mpi)";
        throw new DllNotFoundException(
            $"No MPI library was found (tried {string.Join(", ", names)}). {advice}, or set {Override} to the library's path.");
    }

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    // Several MPIs are often installed together, and under another's launcher each process would believe itself alone.
    private static string[] Names()
    {
        if (Variable(Override) is { } path)
        {
            return [path];
        }

        if (OperatingSystem.IsWindows())
        {
            return ["msmpi.dll", "impi.dll"];
        }

        string[] openMpi = Files("libmpi", 40), mpich = [.. Files("libmpich", 12), .. Files("libmpi", 12)];
        return Variable(OpenMpiCount) is not null ? openMpi
            : Variable(MpichCount) is not null ? [.. mpich, .. openMpi]
            : [.. openMpi, .. mpich];
    }

    private static string[] Files(string stem, int version) => OperatingSystem.IsMacOS()
        ? [$"{stem}.{version}.dylib", $"/opt/homebrew/lib/{stem}.{version}.dylib", $"/usr/local/lib/{stem}.{version}.dylib"]
        : [$"{stem}.so.{version}"];

    /// <summary>
    /// UCX, which MPI may load, otherwise takes over the signals by which .NET raises a NullReferenceException. It reads the C library's
    /// environment, which <see cref="Environment.SetEnvironmentVariable(string, string)"/> does not reach.
    /// </summary>
    private static unsafe void KeepSignals()
    {
        if (OperatingSystem.IsLinux() && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "setenv", out nint setenv))
        {
            fixed (byte* name = "UCX_ERROR_SIGNALS\0"u8, value = "\0"u8)
            {
                _ = ((delegate* unmanaged<byte*, byte*, int, int>)setenv)(name, value, 0);
            }
        }
    }
}
