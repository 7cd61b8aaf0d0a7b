using MarketDiscovery.Demand;

namespace MarketDiscovery.Tests.Demand;

public class DaySampleTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void Every_store_keeps_its_share_of_days_and_shares_a_date_with_the_next(int stride)
    {
        const int Days = 420;
        Range[] stores = [.. Enumerable.Range(0, 20).Select(store => (store * Days)..((store + 1) * Days))];
        int[][] dates =
        [
            .. DaySample.Of(stores, stride).GroupBy(day => day / Days, day => day % Days).Select(own => own.ToArray()),
        ];

        Assert.Equal(stores.Select(_ => Days / stride), dates.Select(own => own.Length));
        Assert.All(dates.Zip(dates.Skip(1)), pair => Assert.NotEmpty(pair.First.Intersect(pair.Second)));
    }
}
