using System.Globalization;
using System.Text;
using MarketDiscovery.Cli;

// Flags such as --alpha 0.05 mean the same on every machine.
CultureInfo.CurrentCulture = CultureInfo.DefaultThreadCurrentCulture = CultureInfo.InvariantCulture;
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return await Commands.RunAsync(
    args,
    new Terminal(Console.Out, Console.Error) { IsInteractive = !Console.IsErrorRedirected }
);
