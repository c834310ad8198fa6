// Starts the server, and offers its commands.

import * as vscode from "vscode";
import { ExecuteCommandRequest, LanguageClient, State } from "vscode-languageclient/node";

import { type Status, StatusItem } from "./status";

const SYNC = "thermos.sync";
const DOCTOR = "thermos.doctor";

let client: LanguageClient | undefined;
/** Restarts wait for each other. */
let starting: Promise<void> = Promise.resolve();

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const log = vscode.window.createOutputChannel("Thermos");
  const status = new StatusItem();
  const restart = (): Promise<void> => (starting = starting.then(() => start(context, log, status)));
  context.subscriptions.push(
    log,
    status,
    vscode.commands.registerCommand("thermos.restart", restart),
    vscode.commands.registerCommand("thermos.showLog", () => { log.show(); }),
    vscode.commands.registerCommand("thermos.showDoctor", () => report(DOCTOR, "Thermos is checking the workspace", log)),
    vscode.commands.registerCommand("thermos.runSync", () => report(SYNC, "Thermos is running the build tool", log)),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => (change.affectsConfiguration("thermos") ? restart() : undefined)),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  const running = client;
  client = undefined;
  await running?.dispose().catch(() => undefined);
}

async function start(context: vscode.ExtensionContext, log: vscode.OutputChannel, status: StatusItem): Promise<void> {
  await deactivate();
  const command = pathSetting("path") || context.asAbsolutePath(process.platform === "win32" ? "out/thermos.exe" : "out/thermos");
  const diagnostics = vscode.workspace.getConfiguration("thermos").get<boolean>("diagnostics");
  const possible = vscode.workspace.getConfiguration("thermos").get<boolean>("possible");
  client = new LanguageClient("thermos", "Thermos", { command, args: ["lsp"] }, {
    documentSelector: ["file", "untitled"].map((scheme) => ({ language: "java", scheme })),
    outputChannel: log,
    initializationOptions: { status: true, jdk: pathSetting("jdk"), diagnostics, possible },
    // The client library registers the server's commands too, and anything can invoke those.
    middleware: { executeCommand: (name, args, next): unknown => (isAllowed(name) ? next(name, args) : undefined) },
  });
  client.onNotification("thermos/status", (update: Status) => { status.show(update); });
  client.onDidChangeState(({ newState }) => {
    if (newState !== State.Running) {
      status.show({ state: newState === State.Stopped ? "stopped" : "indexing", missing: 0 });
    }
  });
  await client.start().catch((error: unknown) => {
    status.show({ state: "stopped", missing: 0 });
    log.appendLine(`Cannot start ${command}: ${String(error)}. Check the setting thermos.path.`);
  });
}

/** An untrusted workspace has no say in which program runs. */
function pathSetting(name: string): string {
  const settings = vscode.workspace.getConfiguration("thermos");
  return (vscode.workspace.isTrusted ? settings.get<string>(name) : settings.inspect<string>(name)?.globalValue) ?? "";
}

function isAllowed(command: string): boolean {
  const isRefused = command === SYNC && !vscode.workspace.isTrusted;
  if (isRefused) {
    void vscode.window.showWarningMessage("Sync runs this workspace's build, so it needs a trusted workspace.");
  }
  return !isRefused;
}

/** Runs a command of the server, and shows its report. Notifications render links, so the text stays out of them. */
async function report(command: string, title: string, log: vscode.OutputChannel): Promise<void> {
  await starting;
  const running = client;
  if (running === undefined || !isAllowed(command)) {
    return;
  }
  try {
    const ask = (): Promise<unknown> => running.sendRequest(ExecuteCommandRequest.type, { command });
    const content = String(await vscode.window.withProgress({ location: vscode.ProgressLocation.Notification, title }, ask));
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument({ content, language: "plaintext" }));
  } catch (error) {
    log.appendLine(String(error));
    log.show();
  }
}
