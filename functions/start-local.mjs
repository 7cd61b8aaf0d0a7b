// Starts Azurite and the app under Core Tools, and stops both on Ctrl+C. The app makes its own containers.
import { execSync, spawn } from "node:child_process";
import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const app = join(root, "artifacts", "app");
const settings = join(root, "local.settings.json");
const azuriteScript = join(root, "node_modules", "azurite", "dist", "src", "azurite.js");
const run = (command) => execSync(command, { cwd: root, stdio: "inherit" });

try {
  execSync("func --version", { stdio: "ignore" });
} catch {
  console.error("Azure Functions Core Tools (func) is not on the PATH. Install version 4, and run this again.");
  process.exit(2);
}

if (!existsSync(azuriteScript)) run("npm install --no-audit --no-fund");
if (!existsSync(settings)) copyFileSync(join(root, "local.settings.sample.json"), settings);
run(`dotnet build functions -c Release -o "${app}"`);
copyFileSync(settings, join(app, "local.settings.json"));

const hosts = ["blob", "queue", "table"].flatMap((service) => [`--${service}Host`, "127.0.0.1"]);
const flags = ["--location", join(root, "artifacts", "azurite"), "--silent", "--skipApiVersionCheck", "--disableTelemetry"];
const azurite = spawn(process.execPath, [azuriteScript, ...hosts, ...flags], { stdio: ["ignore", "pipe", "inherit"] });
azurite.on("exit", (code) => process.exit(code ?? 1));
process.on("exit", () => azurite.kill());

azurite.stdout.on("data", (text) => {
  process.stdout.write(text);
  if (text.includes("Table service is successfully listening")) {
    spawn("func start", { cwd: app, stdio: "inherit", shell: true }).on("exit", (code) => process.exit(code ?? 1));
  }
});
