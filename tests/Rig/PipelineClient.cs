using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Azure.Storage.Blobs;

namespace MarketDiscovery.Rig;

/// <summary>A user of the pipeline: someone with its storage and its HTTP routes, and nothing else.</summary>
public sealed class PipelineClient : IDisposable
{
    public PipelineClient(string connectionString, Uri address, string? functionKey)
    {
        Account = new BlobServiceClient(connectionString);
        Http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };
        Http.DefaultRequestHeaders.Add("x-functions-key", functionKey ?? "");
    }

    public BlobServiceClient Account { get; }

    public HttpClient Http { get; }

    public BlobContainerClient Drops => Account.GetBlobContainerClient("drops");

    public BlobContainerClient Results => Account.GetBlobContainerClient("results");

    public Task UntilReadyAsync(string[] containers) =>
        Poll.UntilAsync("the containers", async () =>
            containers
                .Except(await Account.GetBlobContainersAsync().Select(container => container.Name).ToListAsync())
                .Any()
                ? null
                : ""
        );

    public Task DropAsync(string path, byte[] bytes) =>
        Drops.GetBlobClient(path).UploadAsync(new BinaryData(bytes), overwrite: true);

    public Task DropAsync(string path, string text) => DropAsync(path, System.Text.Encoding.UTF8.GetBytes(text));

    /// <summary>Starts a run, which is to become its dataset's latest.</summary>
    public async Task<string> StartAsync(string source, object? options = null)
    {
        using HttpResponseMessage response = await Http.PostAsJsonAsync(
            "/api/runs",
            new
            {
                source,
                options,
                latest = true,
            }
        );
        string body = await response.Content.ReadAsStringAsync();
        return response.StatusCode == HttpStatusCode.Accepted
            ? (string)JsonNode.Parse(body)!["id"]!
            : throw new InvalidOperationException($"{response.StatusCode}: {body}");
    }

    public async Task<JsonNode> StatusAsync(string id) => (await Http.GetFromJsonAsync<JsonNode>($"/api/runs/{id}"))!;

    public Task<JsonNode> UntilAsync(string id, Func<JsonNode, bool> holds, int seconds = 240) =>
        Poll.UntilAsync(
            $"run {id}",
            async () => await StatusAsync(id) is var status && holds(status) ? status : null,
            seconds
        );

    public Task<JsonNode> EndAsync(string id, int seconds = 240) =>
        UntilAsync(id, status => (string?)status["status"] != "running", seconds);

    public Task<byte[]> FileAsync(string id, string name) => Http.GetByteArrayAsync($"/api/runs/{id}/files/{name}");

    public async Task<byte[]> ResultAsync(string path) =>
        (await Results.GetBlobClient(path).DownloadContentAsync()).Value.Content.ToArray();

    public ValueTask<List<string>> ResultNamesAsync(string prefix) =>
        Results.GetBlobsAsync(new() { Prefix = prefix }).Select(blob => blob.Name).ToListAsync();

    /// <summary>Waits for a JSON file of this name anywhere below a folder of the results.</summary>
    public async Task<JsonNode> AwaitResultAsync(string folder, string name, int seconds = 240) =>
        JsonNode.Parse(
            await ResultAsync(
                await Poll.UntilAsync(
                    $"{name} in {folder}",
                    async () =>
                        (await ResultNamesAsync(folder + "/")).FirstOrDefault(path =>
                            path.EndsWith("/" + name, StringComparison.Ordinal)
                        ),
                    seconds
                )
            )
        )!;

    public void Dispose() => Http.Dispose();
}
