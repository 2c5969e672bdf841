/** The text beside the picture, on CodeMirror. */

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentUnit } from "@codemirror/language";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Annotation, EditorState, type Text } from "@codemirror/state";
import { drawSelection, EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { ron } from "./ron-language";

/** Something to underline. The line and the column count from 1, and the column counts characters. */
export interface Mark {
  line: number;
  column: number;
  severity: "error" | "warning";
  message: string;
}

/** Marks a change that was made in the picture, and not typed. */
const fromThePicture = Annotation.define<true>();

const theme = EditorView.theme(
  {
    "&": { height: "100%", backgroundColor: "#151925", color: "#aab3c5" },
    ".cm-scroller": { fontFamily: "ui-monospace, monospace", lineHeight: "1.5" },
    ".cm-gutters": { backgroundColor: "#151925", color: "#7d879c", border: "none" },
    ".cm-activeLine": { backgroundColor: "#ffffff0a" },
    ".cm-lintRange-error": { backgroundColor: "#ff5a4a40" },
  },
  { dark: true },
);

export class Editor {
  private readonly view: EditorView;

  constructor(
    parent: HTMLElement,
    private readonly onTyping: () => void,
  ) {
    this.view = new EditorView({ parent, state: this.stateFor("") });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Starts on another scene, with nothing to undo. */
  startWith(text: string): void {
    this.view.setState(this.stateFor(text));
  }

  /** Takes over an edit that was made in the picture. Only what differs is replaced, so the cursor stays. */
  follow(text: string): void {
    const old = this.text;
    const shorter = Math.min(old.length, text.length);
    let from = 0;
    while (from < shorter && old[from] === text[from]) {
      from++;
    }
    let kept = 0;
    while (kept < shorter - from && old[old.length - 1 - kept] === text[text.length - 1 - kept]) {
      kept++;
    }
    this.view.dispatch({
      changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) },
      annotations: fromThePicture.of(true),
      effects: EditorView.scrollIntoView(from),
    });
  }

  mark(marks: Mark[]): void {
    const diagnostics = marks.map((mark): Diagnostic => ({ ...mark, ...wordAt(this.view.state.doc, mark) }));
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  goTo(mark: Mark): void {
    this.view.dispatch({ selection: { anchor: wordAt(this.view.state.doc, mark).from }, scrollIntoView: true });
    this.view.focus();
  }

  private stateFor(doc: string): EditorState {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      drawSelection(),
      highlightActiveLine(),
      bracketMatching(),
      indentUnit.of("    "),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      ron,
      theme,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The scene's text" }),
      EditorView.updateListener.of(({ transactions }) => {
        if (transactions.some((change) => change.docChanged && !change.annotation(fromThePicture))) {
          this.onTyping();
        }
      }),
    ];
    return EditorState.create({ doc, extensions });
  }
}

function wordAt(doc: Text, { line, column }: Mark): { from: number; to: number } {
  const row = doc.line(Math.min(line, doc.lines));
  // JavaScript counts some characters twice.
  const start = [...row.text].slice(0, column - 1).join("").length;
  const word = /^(?:"[^"]*"|[\w.-]+|.?)/u.exec(row.text.slice(start))?.[0] ?? "";
  return { from: row.from + start, to: row.from + start + word.length };
}
