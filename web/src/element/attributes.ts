/** The element's attributes that choose how a scene is seen. */

import type { Style } from "#engine";
import { SceneError } from "../engine/problem";

function number(text: string, name: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) {
    throw new SceneError(`the attribute \`${name}\` must be a number, and is "${text}"`);
  }
  return Number(text);
}

const word = (text: string) => text;

const READERS: { [Name in keyof Style]: (text: string, name: string) => Style[Name] } = {
  camera: word,
  projection: word,
  moment: word,
  date: word,
  time: number,
  paused: () => true,
  bare: () => true,
  samples: number,
  wireframe: word,
  show: word,
  overlay: (text) => text.split(/[\s,]+/).filter(Boolean),
  select: word,
  morph: number,
};
/** What the removal of an attribute goes back to. Any other leaves the scene as it is. */
const WHEN_REMOVED: Style = { paused: false, bare: false, wireframe: "off", show: "color", overlay: [] };

export const STYLE_ATTRIBUTES = Object.keys(READERS) as (keyof Style)[];

/** What these attributes now say. */
export function styleOf(element: Element, names: (keyof Style)[]): Style {
  const read = (name: keyof Style) => {
    const text = element.getAttribute(name);
    return [name, text === null ? WHEN_REMOVED[name] : READERS[name]?.(text, name)];
  };
  return Object.fromEntries(names.map(read)) as Style;
}
