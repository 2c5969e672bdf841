/** Chapter 2: the order of a product. */

import { button, create } from "../../dom";
import { between, degrees, type Value } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import { column, globalReading, localReading, point, product, ronRows, transform, type Vector, xy } from "../geometry";
import { IN_THE_PLANE, matrix, tuple } from "../readouts";
import { partly, stretch, translation, turn } from "../steps";

const AS_AN_OBJECT = "Right to left: the object moves";
const AS_A_FRAME = "Left to right: its frame moves";

function factors(figure: Figure): Behaviour {
  const letters = figure.value(["T", "R", "S"]);
  figure.add(swapper(letters));
  const x = figure.slider("T: along x", between(-3, 3, 3));
  const y = figure.slider("T: along y", between(-2, 2, 1));
  const angle = figure.slider("R: turn", degrees(45));
  const scale = figure.slider("S: stretch x", between(0.2, 2, 1.5));
  const reading = figure.choice("Read the product", [AS_AN_OBJECT, AS_A_FRAME]);
  const done = figure.slider("Factors done", between(0, 3, 3, 0.05));

  const inOrder = () => {
    const byLetter = { T: translation(x.value, y.value), R: turn("Z", angle.value), S: stretch(scale.value) };
    return letters.value.map((letter) => byLetter[letter as keyof typeof byLetter]);
  };
  const matrices = () => inOrder().map((factor) => product(factor(1)));
  return {
    slots() {
      const isAFrame = reading.value === AS_A_FRAME;
      const [, first = [], second = []] = isAFrame ? localReading(matrices()) : globalReading(matrices());
      const steps = partly(inOrder(), done.value, isAFrame ? "left" : "right");
      return { steps, first: ronRows(first), second: ronRows(second) };
    },
    read(scene) {
      const m = scene.world("letter");
      const each = matrices().map((factor, index) => matrix(letters.value[index] ?? "", factor, IN_THE_PLANE));
      const name = done.value === letters.value.length ? letters.value.join(" ") : "The product so far";
      return {
        numbers: [...each, matrix(name, m, IN_THE_PLANE)],
        sentence: `${name} puts the letter's foot at ${tuple(xy(column(m, 3)))}.`,
      };
    },
  };
}

/** The factors in a row, with a button between each two. */
function swapper(letters: Value<string[]>): HTMLElement {
  const names = letters.value.map(() => create("b"));
  const swapAfter = (index: number) => {
    const swap = button("⇄", () => {
      const [left = "", right = ""] = letters.value.slice(index);
      letters.value = letters.value.toSpliced(index, 2, right, left);
    });
    letters.follow(() =>
      swap.setAttribute("aria-label", `Swap ${letters.value.slice(index, index + 2).join(" and ")}`),
    );
    return swap;
  };
  letters.follow(() => names.forEach((name, index) => (name.textContent = letters.value[index] ?? "")));
  const parts = names.flatMap((name, index) => (index === 0 ? [name] : [swapAfter(index - 1), name]));
  return create("div", { class: "product" }, "M =", ...parts);
}

function pivot(figure: Figure): Behaviour {
  const centre = figure.value<Vector>([3, 2]);
  const angle = figure.slider("Turn", degrees(60));
  const done = figure.slider("Factors done", between(0, 3, 3, 0.05));
  figure.handle({ label: "p", color: "white", at: () => centre.value, moveTo: (to) => (centre.value = xy(to)) });
  return {
    slots() {
      const [x, y] = xy(centre.value);
      const steps = partly([translation(x, y), turn("Z", angle.value), translation(-x, -y)], done.value);
      return { steps, pivot: [x, y, 0.1] };
    },
    read(scene) {
      const m = scene.world("turn");
      const image = transform(m, point(centre.value));
      return {
        numbers: [matrix(done.value === 3 ? "T(p) R T(−p)" : "The product so far", m, IN_THE_PLANE)],
        sentence: `It takes p = ${tuple(centre.value)} to ${tuple(xy(image))}.`,
      };
    },
  };
}

export const order: Chapter = {
  figures: { order: factors, pivot },
  answers: {
    "scale-after-move": () => xy(column(product("Scale(2), Translate(3, 1, 0)"), 3)),
    "turn-then-move": () => xy(transform(product("Translate(2, 0, 0), RotateZ(45)"), point([0, 2]))),
    "origin-about-a-point": () => xy(column(product("Rotate(axis: (0, 0, 1), angle: 90, about: (2, 1, 0))"), 3)),
  },
};
