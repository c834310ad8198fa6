// Run by `cargo xtask editors`, in a copy of fixtures/library: smoke.mjs CODE_SERVER VSIX SCREENSHOT

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { resolve } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const [codeServer, vsix, screenshot] = process.argv.slice(2);
const root = process.cwd();
const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
const folders = ["--user-data-dir", resolve("../data"), "--extensions-dir", resolve("../extensions"), "--config", resolve("../config.yaml")];

mkdirSync("../data/User", { recursive: true });
writeFileSync("../data/User/settings.json", JSON.stringify({
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "editor.minimap.enabled": false,
  "git.enabled": false,
  "extensions.ignoreRecommendations": true,
  "security.workspace.trust.startupPrompt": "never",
  "security.workspace.trust.banner": "never",
}));
// The workspace stays untrusted, so this must be ignored.
mkdirSync(".vscode");
writeFileSync(".vscode/settings.json", JSON.stringify({ "thermos.path": "/bin/false" }));
execFileSync(process.execPath, [codeServer, ...folders, "--install-extension", vsix], { env, stdio: "inherit" });

const probe = createServer().listen(0, "127.0.0.1");
await once(probe, "listening");
const address = `127.0.0.1:${probe.address().port}`;
probe.close();
const quiet = ["--auth", "none", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
const server = spawn(process.execPath, [codeServer, ...folders, "--bind-addr", address, ...quiet], { env, stdio: "ignore", detached: true });
const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic", "--no-first-run"],
});
const page = await browser.newPage({ viewport: { width: 1180, height: 620 } });
page.setDefaultTimeout(120_000);

async function quickOpen(text, entry) {
  await page.keyboard.press("Control+P");
  await page.locator(".quick-input-box input").fill(text);
  await page.locator(".quick-input-list .monaco-list-row.focused", { hasText: entry }).waitFor();
  await page.keyboard.press("Enter");
}

try {
  for (let tries = 0; !(await globalThis.fetch(`http://${address}/healthz`).then((it) => it.ok, () => false)); tries++) {
    assert.ok(tries < 600, "code-server did not start");
    await sleep(200);
  }
  await page.goto(`http://${address}/?folder=${encodeURIComponent(root)}`);
  await page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  await page.locator(".explorer-folders-view", { hasText: "src" }).waitFor();
  await quickOpen("Main.java:8:16", "Main.java");
  await page.locator(".statusbar", { hasText: "Thermos: ready" }).waitFor();

  await page.keyboard.press("F12");
  await page.locator(".tab.active", { hasText: "Shelf.java" }).waitFor();
  await page.locator(".statusbar", { hasText: "Ln 14, Col 17" }).waitFor();

  await quickOpen(":10:18", "line 10");
  await page.keyboard.press("Shift+F12");
  await page.locator(".peekview-title", { hasText: "References (3)" }).waitFor();
  await page.locator(".ref-tree .monaco-list-row", { hasText: "Main.java" }).click();
  await page.locator(".ref-tree .monaco-list-row", { hasText: "shelf::add" }).click();
  await sleep(1000);
  await page.screenshot({ path: screenshot });

  await quickOpen(">Thermos: Doctor", "Doctor");
  await page.locator(".view-line", { hasText: "unresolved" }).first().waitFor();
} catch (error) {
  await page.screenshot({ path: screenshot });
  throw error;
} finally {
  await browser.close();
  process.kill(-server.pid);
}
