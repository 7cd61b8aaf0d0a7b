namespace MarketDiscovery.PipelineTests;

/// <summary>The body of an upload that stops halfway until it is let go.</summary>
internal sealed class StalledUpload(byte[] bytes) : MemoryStream(bytes)
{
    public TaskCompletionSource Stalled { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public TaskCompletionSource LetGo { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public override Task<int> ReadAsync(byte[] buffer, int offset, int count, CancellationToken cancellationToken) =>
        ReadAsync(buffer.AsMemory(offset, count), cancellationToken).AsTask();

    public override async ValueTask<int> ReadAsync(Memory<byte> buffer, CancellationToken cancellationToken = default)
    {
        if (Position >= Length / 2)
        {
            Stalled.TrySetResult();
            await LetGo.Task;
        }

        return Read(buffer.Span[..(int)Math.Min(buffer.Length, Length / 2)]);
    }
}
