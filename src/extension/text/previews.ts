import * as vscode from 'vscode';

const SCHEME = 'fingerprint';

/** Read-only documents of text that we made, such as canonical text or one side of a comparison. */
export class Previews implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private count = 0;
  private readonly subscription = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => this.texts.get(uri.query),
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query)),
  );

  /** `name` is shown on the tab, and its extension chooses the language. */
  add(name: string, text: string): vscode.Uri {
    const query = String(this.count++);
    this.texts.set(query, text);
    return vscode.Uri.from({ scheme: SCHEME, path: `/${name.replace(/[/\\]/g, '-')}`, query });
  }

  async show(name: string, text: string, options?: vscode.TextDocumentShowOptions): Promise<void> {
    await vscode.window.showTextDocument(this.add(name, text), { preview: true, ...options });
  }

  dispose(): void {
    this.subscription.dispose();
  }
}
