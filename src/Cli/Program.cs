using HpcSaddle.Cli;

WarmUp.Start(args);
using var interruption = new Interruption();
return Tool.Run(args, Terminal.OfProcess(), interruption.Token);
