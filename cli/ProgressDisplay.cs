using MarketDiscovery.Runs;
using Spectre.Console;

namespace MarketDiscovery.Cli;

/// <summary>Shows how far a run has come: as a bar to a person, and as lines to a log.</summary>
internal static class ProgressDisplay
{
    public static LocalResult While(Func<Action<RunProgress>, LocalResult> run, Terminal terminal) =>
        terminal.IsInteractive ? AsBar(run, terminal.Error) : AsLines(run, TextWriter.Synchronized(terminal.Error));

    private static LocalResult AsLines(Func<Action<RunProgress>, LocalResult> run, TextWriter log) =>
        run(progress =>
        {
            if (!progress.IsMinor)
            {
                log.WriteLine(progress.Line);
            }
        });

    private static LocalResult AsBar(Func<Action<RunProgress>, LocalResult> run, TextWriter screen)
    {
        IAnsiConsole console = AnsiConsole.Create(
            new() { Out = new AnsiConsoleOutput(screen), Interactive = InteractionSupport.Yes }
        );
        return console
            .Progress()
            .AutoClear(enabled: true)
            .Columns(
                new ProgressBarColumn { Width = 20 },
                new ElapsedTimeColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left }
            )
            .Start(context =>
            {
                ProgressTask bar = context.AddTask("Reading", maxValue: 1);
                return run(progress =>
                {
                    bar.Description = Markup.Escape(progress.Line);
                    bar.Value = Math.Max(bar.Value, progress.Share);
                });
            });
    }
}
