namespace HpcSaddle.Distributed;

/// <summary>
/// The constants of mpi.h, which MPI's standard leaves to each implementation. A handle that is a C int is passed as a pointer-sized
/// integer too: the callee reads its low half.
/// </summary>
internal sealed record MpiHandles(nint World, nint Byte, nint Float, nint Double, nint Long, nint Sum, nint Max, nint InPlace)
{
    /// <summary>Those of MPICH, and of what descends from it: MS-MPI, Intel MPI, MVAPICH.</summary>
    private static readonly MpiHandles s_mpich = new(
        World: 0x44000000,
        Byte: 0x4c00010d,
        Float: 0x4c00040a,
        Double: 0x4c00080b,
        Long: 0x4c000809,
        Sum: 0x58000003,
        Max: 0x58000001,
        InPlace: -1);

    /// <summary>Open MPI's handles are the addresses of objects that it exports.</summary>
    public static MpiHandles Of(nint library) => !NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
        ? s_mpich
        : new(
            World: world,
            Byte: NativeLibrary.GetExport(library, "ompi_mpi_byte"),
            Float: NativeLibrary.GetExport(library, "ompi_mpi_float"),
            Double: NativeLibrary.GetExport(library, "ompi_mpi_double"),
            Long: NativeLibrary.GetExport(library, "ompi_mpi_long_long_int"),
            Sum: NativeLibrary.GetExport(library, "ompi_mpi_op_sum"),
            Max: NativeLibrary.GetExport(library, "ompi_mpi_op_max"),
            InPlace: 1);
}
