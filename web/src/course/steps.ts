/** A product whose factors come into play one after another. */

import { clamp } from "./controls";

/** A step as RON writes it, when this share of it has been done. */
export type Factor = (share: number) => string;

export const translation =
  (x: number, y: number): Factor =>
  (share) =>
    `Translate(${x * share}, ${y * share}, 0)`;
export const turn =
  (axis: "X" | "Y" | "Z", angle: number): Factor =>
  (share) =>
    `Rotate${axis}(${angle * share})`;
export const stretch =
  (x: number): Factor =>
  (share) =>
    `Scale(${1 + (x - 1) * share}, 1, 1)`;

/** The list of steps when `done` of them are done, counting from the right or from the left. */
export function partly(factors: Factor[], done: number, from: "right" | "left" = "right"): string {
  const before = (index: number) => (from === "left" ? index : factors.length - 1 - index);
  return `[${factors.map((factor, index) => factor(clamp(done - before(index), 0, 1))).join(", ")}]`;
}
