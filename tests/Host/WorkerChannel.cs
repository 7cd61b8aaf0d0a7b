using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Threading.Channels;
using Google.Protobuf;
using Google.Protobuf.Reflection;

namespace MarketDiscovery.Host;

/// <summary>
/// The gRPC stream between host and worker. Its message classes are internal to the worker's package, so messages are
/// handled as protobuf JSON.
/// </summary>
internal sealed class WorkerChannel(LogLevel leastLevel)
{
    private const int FrameHeader = 5;

    private static readonly MessageDescriptor Message = (MessageDescriptor)
        Assembly
            .Load("Microsoft.Azure.Functions.Worker.Grpc")
            .GetTypes()
            .Single(type => type.Name == "StreamingMessage")
            .GetProperty("Descriptor")!
            .GetValue(null)!;

    private readonly Channel<byte[]> outgoing = Channel.CreateUnbounded<byte[]>();
    private readonly Channel<JsonNode> replies = Channel.CreateUnbounded<JsonNode>();
    private readonly ConcurrentDictionary<string, TaskCompletionSource<JsonNode>> invocations = new();

    public Task ServeAsync(HttpContext call)
    {
        call.Response.ContentType = "application/grpc";
        return Task.WhenAny(WriteAsync(call.Response), ReadAsync(call.Request.Body));
    }

    public async Task<JsonNode> NextReplyAsync() => await replies.Reader.ReadAsync();

    public Task<JsonNode> AskAsync(object request)
    {
        Send(request);
        return NextReplyAsync();
    }

    public Task<JsonNode> InvokeAsync(string id, object invocationRequest)
    {
        TaskCompletionSource<JsonNode> response = invocations[id] = new(
            TaskCreationOptions.RunContinuationsAsynchronously
        );
        Send(new { invocationRequest });
        return response.Task;
    }

    private void Send(object message) =>
        outgoing.Writer.TryWrite(Message.Parser.ParseJson(JsonSerializer.Serialize(message)).ToByteArray());

    private async Task WriteAsync(HttpResponse response)
    {
        await response.StartAsync();
        await foreach (byte[] message in outgoing.Reader.ReadAllAsync())
        {
            byte[] frame = [.. new byte[FrameHeader], .. message];
            BinaryPrimitives.WriteInt32BigEndian(frame.AsSpan(1), message.Length);
            await response.BodyWriter.WriteAsync(frame);
        }
    }

    private async Task ReadAsync(Stream body)
    {
        byte[] header = new byte[FrameHeader];
        while (true)
        {
            await body.ReadExactlyAsync(header);
            byte[] bytes = new byte[BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(1))];
            await body.ReadExactlyAsync(bytes);
            JsonNode message = JsonNode.Parse(JsonFormatter.Default.Format(Message.Parser.ParseFrom(bytes)))!;
            if (
                message["invocationResponse"] is { } response
                && invocations.TryRemove((string)response["invocationId"]!, out TaskCompletionSource<JsonNode>? waiting)
            )
            {
                waiting.SetResult(response);
            }
            else if (message["rpcLog"] is { } log)
            {
                PassOn(log);
            }
            else
            {
                replies.Writer.TryWrite(message);
            }
        }
    }

    private void PassOn(JsonNode log)
    {
        if (Enum.Parse<LogLevel>((string?)log["level"] ?? nameof(LogLevel.Trace)) >= leastLevel)
        {
            Console.WriteLine($"[{log["category"]}] {log["level"]}: {log["message"]} {log["exception"]?["message"]}");
        }
    }
}
