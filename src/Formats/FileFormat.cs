namespace HpcSaddle.Formats;

/// <summary>The formats that <see cref="ProblemFile"/> reads, each with the class that it gives.</summary>
public enum FileFormat
{
    /// <summary>.mps or .qps, giving an <see cref="ProgramFile"/>.</summary>
    Mps,

    /// <summary>.csv, .tsv or .txt, giving a <see cref="MatrixGameFile"/>.</summary>
    Csv,

    /// <summary>.mtx, giving a <see cref="MatrixGameFile"/>.</summary>
    MatrixMarket,

    /// <summary>.libsvm, .svm or .svmlight, giving <see cref="LibSvmFile"/>.</summary>
    LibSvm,

    /// <summary>Gambit's .nfg, giving a <see cref="MatrixGameFile"/>.</summary>
    Nfg,

    /// <summary>Gambit's .efg, giving an <see cref="ExtensiveFormGameFile"/>.</summary>
    Efg,
}
