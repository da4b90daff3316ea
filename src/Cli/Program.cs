using HpcSaddle.Cli;

WarmUp.Start(args);
using var interruption = new Interruption();
return Request.IsDistributed(args) ? Launch.Run(args, interruption.Token) : Tool.Run(args, Terminal.OfProcess(), interruption.Token);
