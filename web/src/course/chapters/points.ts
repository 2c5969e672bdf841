/** Chapter 1: points and matrices, in 2D. */

import { between, degrees, numberField } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import { determinant, direction, divide, type Matrix, moved, point, product, transform, xy, xyz } from "../geometry";
import { grid, IN_THE_PLANE, matrix, tuple, vector, written } from "../readouts";

const ENTRY = between(-99, 99, 0);

function columns(figure: Figure): Behaviour {
  const entry = (start: number) => figure.value(start);
  const parts = [
    { label: "x axis", color: "red", x: entry(1.5), y: entry(0.5) },
    { label: "y axis", color: "green", x: entry(0), y: entry(1) },
    { label: "origin", color: "white", x: entry(3), y: entry(1) },
  ] as const;
  const [xAxis, yAxis, origin] = parts;

  const fields = (name: "x" | "y") =>
    parts.map((part) => numberField(`${name} of the ${part.label}`, part[name], ENTRY));
  figure.add(grid("Type M here", [fields("x"), fields("y"), ["0", "0", "1"]]));
  const set =
    (...numbers: number[]) =>
    () => {
      parts.forEach((part, index) => ([part.x.value, part.y.value] = xy(numbers.slice(2 * index))));
    };
  figure.presets({
    Identity: set(1, 0, 0, 1, 0, 0),
    "Quarter turn": set(0, 1, -1, 0, 0, 0),
    Shear: set(1, 0, 1, 1, 0, 0),
    Mirror: set(-1, 0, 0, 1, 0, 0),
  });

  for (const part of parts) {
    // An axis is drawn from the origin, and the origin from zero.
    const base = () => (part === origin ? [0, 0] : [origin.x.value, origin.y.value]);
    figure.handle({
      label: part.label,
      color: part.color,
      at: () => moved(base(), [part.x.value, part.y.value]),
      moveTo: (tip) => ([part.x.value, part.y.value] = xy(moved(tip, base(), -1))),
    });
  }

  const rowOf = (name: "x" | "y") => `(${xAxis[name].value}, ${yAxis[name].value}, 0, ${origin[name].value})`;
  return {
    slots: () => ({ rows: `[${rowOf("x")}, ${rowOf("y")}, (0, 0, 1, 0), (0, 0, 0, 1)]` }),
    read(scene) {
      const m = scene.world("letter");
      const top = point([0, 2]);
      const area = determinant(m);
      const remark = area < 0 ? " It is negative, so the letter is mirrored." : "";
      return {
        numbers: [
          matrix("M", m, IN_THE_PLANE),
          vector("top of the stem, p", top, IN_THE_PLANE),
          vector("M p", transform(m, top), IN_THE_PLANE),
        ],
        sentence: `The determinant is ${written(area)}: that is the factor on every area.${remark}`,
      };
    },
  };
}

function directions(figure: Figure): Behaviour {
  const x = figure.slider("Move along x", between(-3, 5, 3));
  const y = figure.slider("Move along y", between(-2, 2.5, 1));
  const turn = figure.slider("Turn", degrees(0));
  figure.handle({
    label: "origin",
    color: "white",
    at: () => [x.value, y.value],
    moveTo: (to) => ([x.value, y.value] = xy(to)),
  });

  const images = (m: Matrix) => [transform(m, point([1, 2])), transform(m, direction([1, 2]))] as const;
  return {
    slots() {
      const [ofPoint, ofDirection] = images(product(`Translate(${x.value}, ${y.value}, 0), RotateZ(${turn.value})`));
      return { x: x.value, y: y.value, turn: turn.value, point: xyz(ofPoint), direction: xyz(ofDirection) };
    },
    read(scene) {
      const m = scene.world("frame");
      const [ofPoint, ofDirection] = images(m);
      return {
        numbers: [
          matrix("M", m, IN_THE_PLANE),
          vector("M (1, 2, 1)", ofPoint, IN_THE_PLANE),
          vector("M (1, 2, 0)", ofDirection, IN_THE_PLANE),
        ],
        sentence: `The point goes to ${tuple(xy(ofPoint))}, and the direction to ${tuple(xy(ofDirection))}.`,
      };
    },
  };
}

export const points: Chapter = {
  figures: { columns, directions },
  answers: {
    "moved-point": () => xy(transform(product("Translate(3, 1, 0), Scale(2, 1, 1)"), point([1, 2]))),
    "moved-direction": () => xy(transform(product("Translate(5, -2, 0), RotateZ(90)"), direction([1, 2]))),
    "same-point": () => xy(divide([5, -2, 0, 0.5]) ?? []),
  },
};
