using System.Net;
using Microsoft.AspNetCore.Http.Extensions;

namespace MarketDiscovery.Host;

/// <summary>
/// Serves the routes in the app's metadata: checks the function key, announces the invocation, and passes the request
/// to the worker.
/// </summary>
internal static class HttpFront
{
    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task<string> StartAsync(Worker worker, Listeners listeners)
    {
        WebApplicationBuilder builder = WebApplication.CreateSlimBuilder();
        builder.Logging.SetMinimumLevel(LogLevel.Warning);
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            // The real host takes up to 210 MB, which is more than the worker does.
            kestrel.Limits.MaxRequestBodySize = 210 << 20;
            kestrel.Listen(IPAddress.Loopback, 0);
        });
        WebApplication front = builder.Build();
        front.MapPost("/runtime/webhooks/blobs", listeners.DeliverAsync);
        front.MapPost("/admin/functions/{name}", async (string name) =>
        {
            await worker.InvokeAsync(worker.Named(name), Forwarders.Tick(isPastDue: false));
        });
        foreach (Function function in worker.Functions.Where(function => function.Setting("type") == "httpTrigger"))
        {
            IEnumerable<string> methods = function.Trigger["methods"]!
                .AsArray()
                .Select(method => ((string)method!).ToUpperInvariant());
            front.MapMethods($"/api/{function.Setting("route")}", methods, context =>
                PassOnAsync(context, function, worker)
            );
        }

        await front.StartAsync();
        return front.Urls.Single();
    }

    private static async Task PassOnAsync(HttpContext context, Function function, Worker worker)
    {
        string? key = context.Request.Headers["x-functions-key"].FirstOrDefault() ?? context.Request.Query["code"];
        if (
            function.Setting("authLevel") != "Anonymous"
            && key != Environment.GetEnvironmentVariable("STANDIN_FUNCTION_KEY")
        )
        {
            context.Response.StatusCode = StatusCodes.Status401Unauthorized;
            return;
        }

        string id = Guid.NewGuid().ToString();
        var routeValues = context.Request.RouteValues.ToDictionary(
            value => value.Key,
            value => new { @string = (string?)value.Value }
        );
        Task invoked = worker.InvokeAsync(function, new { http = new { } }, routeValues, id);
        using var request = new HttpRequestMessage(
            new HttpMethod(context.Request.Method),
            worker.HttpAddress.TrimEnd('/') + context.Request.GetEncodedPathAndQuery()
        );
        request.Content = new StreamContent(context.Request.Body);
        request.Content.Headers.ContentLength = context.Request.ContentLength;

        request.Headers.Add("X-Forwarded-Host", context.Request.Host.Value);
        request.Headers.Add("X-Forwarded-Proto", context.Request.Scheme);
        request.Headers.Add("x-ms-invocation-id", id);
        using HttpResponseMessage response = await Client.SendAsync(request);
        context.Response.StatusCode = (int)response.StatusCode;
        foreach (
            (string name, IEnumerable<string> values) in response
                .Headers.Concat(response.Content.Headers)
                .Where(header => header.Key != "Transfer-Encoding")
        )
        {
            context.Response.Headers[name] = values.ToArray();
        }

        await response.Content.CopyToAsync(context.Response.Body);
        await invoked;
    }
}
