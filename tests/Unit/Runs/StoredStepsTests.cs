using System.Runtime.CompilerServices;
using MarketDiscovery.Reading.Rows;
using MarketDiscovery.Runs;

namespace MarketDiscovery.Tests.Runs;

/// <summary>What an instance keeps of a model between two activities.</summary>
public class StoredStepsTests
{
    [Fact]
    public void A_shelf_is_held_once_when_its_fit_has_begun()
    {
        (StoredSteps steps, WeakReference panelAsRead) = Load("period,product,units,stock\n1,a,1,5\n1,b,9,5\n");

        steps.Fit(state: null, pause: () => true);
        GC.Collect();

        Assert.False(panelAsRead.IsAlive, "The panel as it was read is kept beside the fit's own, reordered copy.");
        GC.KeepAlive(steps);
    }

    /// <summary>A method of its own, so that no local variable of the test keeps the data alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (StoredSteps Steps, WeakReference Panel) Load(string csv)
    {
        Dataset dataset = Given.Csv(csv);
        Assert.NotNull(dataset.Panel);
        return (new StoredSteps(dataset, new FitOptions()), new WeakReference(dataset.Panel));
    }
}
