// The item in the status bar.

import * as vscode from "vscode";

/** The server's `thermos/status` notification, or that it is not running. */
export interface Status {
  readonly state: "indexing" | "ready" | "stopped";
  readonly missing: number;
}

export class StatusItem implements vscode.Disposable {
  private readonly item: vscode.StatusBarItem = vscode.window.createStatusBarItem("thermos.status", vscode.StatusBarAlignment.Left);

  public show({ state, missing }: Status): void {
    const item = this.item;
    item.name = "Thermos";
    item.backgroundColor = undefined;
    if (state === "stopped") {
      [item.text, item.tooltip, item.command] = ["$(error) Thermos: stopped", "Show the log", "thermos.showLog"];
    } else if (state === "indexing") {
      [item.text, item.tooltip, item.command] = ["$(sync~spin) Thermos: indexing", "Show the log", "thermos.showLog"];
    } else if (missing > 0) {
      item.text = `$(warning) Thermos: ${String(missing)} ${missing === 1 ? "JAR" : "JARs"} missing`;
      [item.tooltip, item.command] = ["Show what is missing", "thermos.showDoctor"];
      item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
    } else {
      [item.text, item.tooltip, item.command] = ["$(check) Thermos: ready", "Show what was found", "thermos.showDoctor"];
    }
    item.show();
  }

  public dispose(): void {
    this.item.dispose();
  }
}
