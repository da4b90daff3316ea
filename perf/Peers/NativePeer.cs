using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HpcSaddle.Peers;

/// <summary>Compiles a C++ file of the Native folder for this processor, and loads it.</summary>
internal static class NativePeer
{
    public static nint Load(string name, string debianPackage, params string[] flags)
    {
        string source = Path.Combine(AppContext.BaseDirectory, "Native", name + ".cpp"), library = Path.ChangeExtension(source, ".so");
        if (File.GetLastWriteTimeUtc(library) < File.GetLastWriteTimeUtc(source))
        {
            string advice = $"{name}.cpp could not be compiled. It needs g++ and the Debian package {debianPackage}.";
            try
            {
                using var compiler = Process.Start("g++", ["-O3", "-march=native", "-DNDEBUG", "-shared", "-fPIC", source, "-o", library, .. flags]);
                compiler.WaitForExit();
                if (compiler.ExitCode != 0)
                {
                    throw new InvalidOperationException(advice);
                }
            }
            catch (System.ComponentModel.Win32Exception exception)
            {
                throw new InvalidOperationException(advice, exception);
            }
        }

        return NativeLibrary.Load(library);
    }
}
