/** Colours for RON, in the editor. */

import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

interface State {
  /** Block comments nest. */
  commentDepth: number;
}

const WORDS: [RegExp, string][] = [
  [/^\/\/.*/, "comment"],
  [/^"(?:[^"\\]|\\.)*"?/, "string"],
  [/^[-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:e[-+]?\d+)?/i, "number"],
  [/^(?:true|false)\b/, "number"],
  [/^[A-Z]\w*/, "typeName"],
  [/^[a-z_]\w*/, "propertyName"],
];

function token(stream: StringStream, state: State): string | null {
  if (stream.match("/*")) {
    state.commentDepth++;
    return "comment";
  }
  if (state.commentDepth > 0) {
    if (stream.match("*/")) {
      state.commentDepth--;
    } else {
      stream.next();
    }
    return "comment";
  }
  const word = WORDS.find(([pattern]) => stream.match(pattern));
  if (word) {
    return word[1];
  }
  stream.next();
  return null;
}

const language = StreamLanguage.define<State>({
  name: "ron",
  startState: () => ({ commentDepth: 0 }),
  token,
  languageData: { commentTokens: { line: "//", block: { open: "/*", close: "*/" } } },
});

const colors = HighlightStyle.define([
  { tag: tags.comment, color: "#8d97ab", fontStyle: "italic" },
  { tag: tags.string, color: "#a5d68a" },
  { tag: tags.number, color: "#ffc860" },
  { tag: tags.typeName, color: "#7fb2ff" },
  { tag: tags.propertyName, color: "#e6eaf2" },
]);

export const ron = [language, syntaxHighlighting(colors)];
