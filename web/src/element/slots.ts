// A slot is a value in RON text that a page may replace. A comment names it: `RotateY(/*$turn*/ 30)`.
// The file stays a scene that opens anywhere.

import { SceneError } from "../engine/problem";

/** A number, a list of numbers, or any RON text. */
export type SlotValue = number | string | readonly number[];

const MARK = /\/\*\$([\w-]+)\*\/\s*/g;
/** A string, or one bracket or comma. */
const TOKEN = /"(?:[^"\\]|\\.)*"|[()[\]{},]/g;

export function toRon(value: SlotValue): string {
  return typeof value === "object" ? `(${value.join(", ")})` : String(value);
}

export function fillSlots(text: string, values: Record<string, SlotValue>): string {
  const unused = new Set(Object.keys(values));
  let filled = "";
  let copied = 0;
  for (const mark of text.matchAll(MARK)) {
    const name = mark[1] ?? "";
    const value = Object.hasOwn(values, name) ? values[name] : undefined;
    const start = mark.index + mark[0].length;
    if (value !== undefined && start >= copied) {
      filled += text.slice(copied, start) + toRon(value);
      copied = endOfValue(text, start);
      unused.delete(name);
    }
  }
  const [missing] = unused;
  if (missing !== undefined) {
    throw new SceneError(`the scene has no slot \`${missing}\`; write /*$${missing}*/ before a value`);
  }
  return filled + text.slice(copied);
}

/** A value ends at the first comma or closing bracket that is not its own. */
function endOfValue(text: string, start: number): number {
  let depth = 0;
  TOKEN.lastIndex = start;
  for (let token = TOKEN.exec(text); token; token = TOKEN.exec(text)) {
    if ("([{".includes(token[0])) {
      depth++;
    } else if (depth === 0 && ",)]}".includes(token[0])) {
      return token.index;
    } else if (")]}".includes(token[0])) {
      depth--;
    }
  }
  return text.length;
}
