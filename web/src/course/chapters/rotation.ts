/** Chapter 3: rotation in 3D. */

import { between, clamp, degrees } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import { angleBetween, column, direction, type Matrix, product, transform, xyz } from "../geometry";
import { LINEAR_PART, matrix, vector, written } from "../readouts";
import { partly, turn } from "../steps";

const STAGES = [
  "Nothing has turned yet.",
  "The skewer has swung about y, into the plane of x and y.",
  "The skewer has tipped about z, and lies along x.",
  "The house has turned about x.",
  "The skewer has tipped back.",
  "The skewer has swung back. The two matrices now agree.",
];

function anyAxis(figure: Figure): Behaviour {
  const azimuth = figure.slider("Axis: swing α", degrees(30));
  const elevation = figure.slider("Axis: tip β", degrees(40, -90, 90));
  const angle = figure.slider("Turn θ", degrees(90));
  const done = figure.slider("Turns done", between(0, 5, 0, 0.05));
  return {
    slots() {
      const [swing, tip] = [azimuth.value, elevation.value];
      const turns = [turn("Y", swing), turn("Z", tip), turn("X", angle.value), turn("Z", -tip), turn("Y", -swing)];
      return { steps: partly(turns, done.value), azimuth: swing, elevation: tip };
    },
    read(scene) {
      const axis = xyz(column(product(`RotateY(${azimuth.value}), RotateZ(${elevation.value})`), 0));
      const atOnce = product(`Rotate(axis: (${axis.join(", ")}), angle: ${angle.value})`);
      return {
        numbers: [
          vector("the axis", axis),
          matrix("The product so far", scene.world("turn"), LINEAR_PART),
          matrix("The turn in one step", atOnce, LINEAR_PART),
        ],
        sentence: STAGES[Math.floor(done.value)] ?? "",
      };
    },
  };
}

/** In degrees. They are in line at 0, whichever way each points. */
function angleBetweenYawAndRoll(pose: Matrix): number {
  const STRAIGHT = 180;
  const angle = angleBetween([0, 1, 0], column(pose, 2));
  return Math.min(angle, STRAIGHT - angle);
}

function gimbal(figure: Figure): Behaviour {
  /** Within so many degrees, the rings count as locked. */
  const LOCKED = 0.01;
  const yaw = figure.slider("Yaw (green)", degrees(20));
  const pitch = figure.slider("Pitch (red)", degrees(25, -90, 90));
  const roll = figure.slider("Roll (blue)", degrees(0));
  const both = (by: number) => () => {
    const [low, high] = [Math.min(yaw.value, roll.value), Math.max(yaw.value, roll.value)];
    const step = clamp(by, -180 - low, 180 - high);
    yaw.value += step;
    roll.value += step;
  };
  figure.presets({ "Yaw and roll −15°": both(-15), "Yaw and roll +15°": both(15) });
  return {
    slots: () => ({ yaw: yaw.value, pitch: pitch.value, roll: roll.value }),
    read(scene) {
      const pose = scene.world("roll");
      const apart = angleBetweenYawAndRoll(pose);
      return {
        numbers: [
          matrix("Ry(yaw) Rx(pitch) Rz(roll)", pose, LINEAR_PART),
          vector("the roll axis", xyz(column(pose, 2))),
        ],
        sentence:
          apart < LOCKED
            ? "Locked: yaw and roll now turn about the same line."
            : `The yaw axis and the roll axis are ${written(apart)}° apart.`,
      };
    },
  };
}

export const rotation: Chapter = {
  figures: { "any-axis": anyAxis, gimbal },
  answers: {
    "quarter-turn": () => xyz(transform(product("RotateY(90)"), direction([0, 0, 1]))),
    "about-the-diagonal": () => xyz(transform(product("Rotate(axis: (1, 1, 1), angle: 120)"), direction([1, 0, 0]))),
    "near-the-lock": () => [angleBetweenYawAndRoll(product("YawPitchRoll(40, 70, 10)"))],
  },
};
