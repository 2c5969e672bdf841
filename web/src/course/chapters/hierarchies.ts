/** Chapter 5: hierarchies. */

import { between, degrees } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import { column, product, xyz } from "../geometry";
import { matrix, tuple } from "../readouts";

const JOINTS = {
  base: degrees(0),
  shoulder: degrees(20, -90, 90),
  elbow: degrees(-80, -150, 150),
  wrist: degrees(-45, -120, 120),
};

function arm(figure: Figure): Behaviour {
  const names = Object.keys(JOINTS);
  const angles = Object.entries(JOINTS).map(([name, range]) => [name, figure.slider(name, range)] as const);
  const top = figure.choice("The walk has reached the", names.toReversed());
  return {
    slots: () => ({ ...Object.fromEntries(angles.map(([name, angle]) => [name, angle.value])), top: `"${top.value}"` }),
    read(scene) {
      const stack = names.slice(0, names.indexOf(top.value) + 1);
      const entry = (name: string, depth: number) => matrix(stack.slice(0, depth + 1).join(" · "), scene.world(name));
      const [own, inWorld] = [scene.local(top.value), scene.world(top.value)].map((m) => tuple(xyz(column(m, 3))));
      return {
        numbers: stack.map(entry),
        sentence: `The ${top.value} is at ${own} in its parent's frame, and at ${inWorld} in the world.`,
      };
    },
  };
}

function wheels(figure: Figure): Behaviour {
  const radius = figure.slider("Radius", between(0.2, 0.9, 0.5, 0.05));
  const width = figure.slider("Width", between(0.2, 1, 0.5, 0.05));
  const turn = figure.slider("Turn", degrees(0));
  return {
    slots: () => ({ radius: radius.value, width: width.value, turn: turn.value }),
    read: (scene) => ({
      numbers: [
        matrix("The wheel's own matrix", scene.local("front-right/wheel")),
        matrix("In the world: front right", scene.world("front-right/wheel")),
        matrix("In the world: back left", scene.world("back-left/wheel")),
      ],
      sentence: "All four share the first matrix. Their world matrices differ only in the last column.",
    }),
  };
}

export const hierarchies: Chapter = {
  figures: { arm, wheels },
  answers: {
    "where-is-the-wrist": () => {
      const steps = "Translate(0, 0.4, 0), RotateZ(-90), Translate(0, 1.5, 0), RotateZ(90), Translate(0, 1.2, 0)";
      return xyz(column(product(steps), 3));
    },
    "child-of-a-scaled-node": () => xyz(column(product("Translate(1, 0, 0), Scale(2), Translate(0, 3, 0)"), 3)),
  },
};
