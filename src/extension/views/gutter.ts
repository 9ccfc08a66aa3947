import * as vscode from 'vscode';
import { statusByLine, worstInBands } from '../../documents/marks';
import { type Status, isChanged } from '../../verdicts/status';
import type { DocumentCheck } from '../checks/document-check';
import { setContext } from '../commands';
import type { Services } from '../services';
import { rangeOf, textOf } from '../text/document-text';
import { type IconName, iconOf } from './icons';

// The editor sorts every decoration on each change, so only lines this near the view get icons.
const LINES_AROUND_VIEW = 100;
const RULER_BANDS = 300;

type RulerColour = 'editorWarning.foreground' | 'editorError.foreground';

export function registerGutter({ context, checks }: Services): vscode.Disposable {
  const icons = new Decorations<IconName>((mark) => {
    const { light, dark } = iconOf(context, mark);
    return { light: { gutterIconPath: light }, dark: { gutterIconPath: dark } };
  });
  const ruler = new Decorations<RulerColour>((colour) => ({
    overviewRulerColor: new vscode.ThemeColor(colour),
    overviewRulerLane: vscode.OverviewRulerLane.Left,
  }));

  function drawIcons(editor: vscode.TextEditor): void {
    const check = checks.ofDocument(editor.document);
    const statuses = check ? [...statusesInView(check, editor)] : [];
    icons.set(
      editor,
      statuses.map(([line, status]) => [check?.isNeutral ? 'neutral' : status, new vscode.Range(line, 0, line, 0)]),
    );
    if (editor !== vscode.window.activeTextEditor) return;
    setContext(
      'changedLines',
      statuses.flatMap(([line, status]) => (isChanged(status) ? [line + 1] : [])),
    );
  }

  function draw(editor: vscode.TextEditor): void {
    drawIcons(editor);
    const check = checks.ofDocument(editor.document);
    ruler.set(editor, check && !check.isNeutral ? rulerMarks(check) : []);
  }

  return vscode.Disposable.from(
    icons,
    ruler,
    checks.onDidChange(({ uri }) => {
      for (const editor of vscode.window.visibleTextEditors) if (editor.document.uri.path === uri.path) draw(editor);
    }),
    vscode.window.onDidChangeVisibleTextEditors((editors) => editors.forEach(draw)),
    vscode.window.onDidChangeActiveTextEditor((editor) => editor && drawIcons(editor)),
    vscode.window.onDidChangeTextEditorVisibleRanges(({ textEditor }) => drawIcons(textEditor)),
  );
}

function statusesInView({ analysis, document }: DocumentCheck, editor: vscode.TextEditor): Map<number, Status> {
  if (!analysis) return new Map();
  const lines = textOf(document);
  const statuses = new Map(
    editor.visibleRanges.flatMap(({ start, end }) => [
      ...statusByLine(analysis, lines, Math.max(start.line - LINES_AROUND_VIEW, 0), end.line + LINES_AROUND_VIEW),
    ]),
  );
  if (analysis.breakdown) statuses.set(lines.lineAt(analysis.breakdown.position.offset), 'invalid');
  return statuses;
}

function rulerMarks({ analysis, document }: DocumentCheck): [RulerColour, vscode.Range][] {
  if (!analysis) return [];
  return worstInBands(analysis, RULER_BANDS).map((index) => [
    isChanged(analysis.status(index)) ? 'editorWarning.foreground' : 'editorError.foreground',
    rangeOf(document, analysis.table.start(index)),
  ]);
}

/** A family of decorations, each made when first used, so that a file with no features costs nothing. */
class Decorations<Key> implements vscode.Disposable {
  private readonly types = new Map<Key, vscode.TextEditorDecorationType>();

  constructor(private readonly describe: (key: Key) => vscode.DecorationRenderOptions) {}

  /** Replaces all of the family's decorations in an editor. */
  set(editor: vscode.TextEditor, marks: [Key, vscode.Range][]): void {
    for (const [key] of marks) {
      if (!this.types.has(key)) this.types.set(key, vscode.window.createTextEditorDecorationType(this.describe(key)));
    }
    for (const [key, type] of this.types) {
      editor.setDecorations(
        type,
        marks.flatMap(([marked, range]) => (marked === key ? [range] : [])),
      );
    }
  }

  dispose(): void {
    for (const type of this.types.values()) type.dispose();
  }
}
