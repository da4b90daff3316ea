namespace HpcSaddle.Formats;

/// <summary>Writes a file whole or not at all.</summary>
internal static class WholeFile
{
    /// <summary>
    /// Lets <paramref name="write"/> fill a temporary file in the same folder, which then takes the place of
    /// <paramref name="path"/>, or of the file that it links to. If anything throws, an existing file stays as it was.
    /// A <paramref name="durable"/> file reaches the disk first, so that this also holds if the machine goes down.
    /// </summary>
    public static void Write(string path, Action<Stream> write, bool durable = false)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        ArgumentNullException.ThrowIfNull(write);
        var named = new FileInfo(path);
        string target = (named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true) ?? named).FullName;
        string temporary = Path.Combine(Path.GetDirectoryName(target) ?? "", $".{Path.GetRandomFileName()}");
        var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (file)
            {
                write(file);
                if (durable)
                {
                    file.Flush(flushToDisk: true);
                }
            }

            File.Move(temporary, target, overwrite: true);
        }
        finally
        {
            File.Delete(temporary);
        }
    }
}
