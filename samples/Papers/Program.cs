return HpcSaddle.Papers.Host.Run(args, Console.Out, Console.Error);
