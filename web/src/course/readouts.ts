/** The numbers beside a figure. */

import { create } from "../dom";
import { format, type Matrix, row, type Vector } from "./geometry";

/** The rows and columns of a 4x4 matrix that make the 3x3 matrix of the plane z = 0, or that of a rotation. */
export const IN_THE_PLANE = [0, 1, 3];
export const LINEAR_PART = [0, 1, 2];
const WHOLE = [0, 1, 2, 3];

/** Rounding leaves such crumbs where the answer is zero. */
const CRUMB = 1e-12;

export const written = (value: number) => format(Math.abs(value) < CRUMB ? 0 : value);
/** Its spaces do not break a line. */
export const tuple = (vector: Vector) => `(${vector.map(written).join(",\u00a0")})`;

/** A table in brackets. Its cells may be numbers or fields. */
export function grid(name: string, rows: (Node | string)[][]): HTMLElement {
  const body = rows.map((cells) => create("tr", {}, ...cells.map((cell) => create("td", {}, cell))));
  return create("table", { class: "matrix" }, create("caption", {}, name), create("tbody", {}, ...body));
}

export function matrix(name: string, numbers: Matrix, part = WHOLE): HTMLElement {
  return grid(
    name,
    part.map((index) => part.map((column) => written(row(numbers, index)[column] ?? NaN))),
  );
}

export function vector(name: string, numbers: Vector, part = WHOLE.slice(0, numbers.length)): HTMLElement {
  return grid(
    name,
    part.map((index) => [written(numbers[index] ?? NaN)]),
  );
}

/** A curve, whose points are shares of the width and the height from the bottom left. */
export function plot(name: string, description: string, points: [number, number][]): HTMLElement {
  const SVG = "http://www.w3.org/2000/svg";
  const curve = document.createElementNS(SVG, "polyline");
  curve.setAttribute("points", points.map(([x, y]) => `${x},${1 - y}`).join(" "));
  const picture = document.createElementNS(SVG, "svg");
  const attributes = { viewBox: "0 0 1 1", preserveAspectRatio: "none", role: "img", "aria-label": description };
  Object.entries(attributes).forEach(([attribute, value]) => picture.setAttribute(attribute, value));
  picture.append(curve);
  return create("div", { class: "plot" }, name, picture);
}
