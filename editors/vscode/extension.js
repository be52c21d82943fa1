const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = async () => {
  const command = vscode.workspace.getConfiguration("isd").get("path");
  client = new LanguageClient("isd", "isdc", { command, args: ["lsp"] }, { documentSelector: [{ language: "isd" }] });
  try {
    await client.start();
  } catch (error) {
    vscode.window.showErrorMessage(`Cannot start "${command} lsp"; put isdc on the PATH, or set isd.path. ${error}`);
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
