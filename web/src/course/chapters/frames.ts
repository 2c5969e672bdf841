/** Chapter 4: frames. */

import { between, degrees } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import {
  angleBetween,
  column,
  direction,
  length,
  type Matrix,
  moved,
  normalMatrix,
  point,
  product,
  ronList,
  seenFrom,
  transform,
  type Vector,
  xy,
  xyz,
} from "../geometry";
import { IN_THE_PLANE, matrix, tuple, written } from "../readouts";

/** From the origin along x, and then along y. */
const wayTo = ([x = 0, y = 0]: Vector) =>
  ronList([
    [0, 0],
    [x, 0],
    [x, 0],
    [x, y],
  ]);

function twoFrames(figure: Figure): Behaviour {
  const origin = figure.value<Vector>([3, 1]);
  const place = figure.value<Vector>([5, 3]);
  const turn = figure.slider("Turn B", degrees(0));
  figure.handle({ label: "B", color: "yellow", at: () => origin.value, moveTo: (to) => (origin.value = xy(to)) });
  figure.handle({ label: "p", color: "white", at: () => place.value, moveTo: (to) => (place.value = xy(to)) });
  return {
    slots() {
      const [x, y] = xy(origin.value);
      const inB = seenFrom(`Translate(${x}, ${y}, 0), RotateZ(${turn.value})`, place.value);
      return { x, y, turn: turn.value, point: xyz(place.value), "in-a": wayTo(place.value), "in-b": wayTo(inB) };
    },
    read(scene) {
      const [inA, inB] = ["a", "b"].map((frame) => tuple(xy(column(scene.poseIn("point", frame), 3))));
      return {
        numbers: [
          matrix("A from B: the pose of B", scene.poseIn("b", "a"), IN_THE_PLANE),
          matrix("B from A: its inverse", scene.poseIn("a", "b"), IN_THE_PLANE),
        ],
        sentence: `The point p is ${inA} in A, and ${inB} in B.`,
      };
    },
  };
}

function activeAndPassive(figure: Figure): Behaviour {
  const turn = figure.slider("Turn θ", degrees(30));
  const way = figure.choice("On the right, the frame turns by", ["−θ", "+θ"]);
  return {
    slots: () => ({ turn: turn.value, "frame-turn": way.value === "+θ" ? turn.value : -turn.value }),
    read(scene) {
      const active = scene.poseIn("turned-letter", "fixed-frame");
      const passive = scene.poseIn("fixed-letter", "turned-frame");
      const areAlike = tuple(active) === tuple(passive);
      return {
        numbers: [
          matrix("Left: the letter in its frame", active, IN_THE_PLANE),
          matrix("Right: the letter in its frame", passive, IN_THE_PLANE),
        ],
        sentence: areAlike ? "The two matrices are the same." : "The two matrices differ: the sign has been dropped.",
      };
    },
  };
}

/** A point of the unit circle, which is also its normal there, and its tangent. */
function onTheCircle(angle: number): { normal: Vector; tangent: Vector } {
  const turn = product(`RotateZ(${angle})`);
  return { normal: column(turn, 0), tangent: column(turn, 1) };
}

function normals(figure: Figure): Behaviour {
  const COUNT = 12;
  const FULL_TURN = 360;
  const stretch = figure.slider("Stretch x", between(0.3, 3, 2.5));
  const shear = figure.slider("Shear", between(-1.5, 1.5, 0));
  const circle = Array.from({ length: COUNT }, (_, index) => onTheCircle((FULL_TURN * index) / COUNT));

  /** A line of unit length from each point of the outline. */
  const bristles = (m: Matrix, by: Matrix) =>
    circle.flatMap(({ normal }) => {
      const foot = transform(m, point(normal));
      const way = transform(by, normal);
      return [foot, moved(foot, way, 1 / length(way))];
    });
  const sample = onTheCircle(FULL_TURN / COUNT);
  return {
    slots() {
      const m = product(`Shear(xy: ${shear.value}), Scale(${stretch.value}, 1, 1)`);
      const [wrong, right] = [ronList(bristles(m, m)), ronList(bristles(m, normalMatrix(m)))];
      return { stretch: stretch.value, shear: shear.value, wrong, right };
    },
    read(scene) {
      const m = scene.world("disc");
      const toOutline = (by: Matrix) =>
        written(angleBetween(transform(by, sample.normal), transform(m, sample.tangent)));
      return {
        numbers: [matrix("M", m, [0, 1]), matrix("Its inverse transpose, up to a factor", normalMatrix(m), [0, 1])],
        sentence: `At one point, red meets the outline at ${toOutline(m)}°, and green at ${toOutline(normalMatrix(m))}°.`,
      };
    },
  };
}

export const frames: Chapter = {
  figures: { "two-frames": twoFrames, "active-passive": activeAndPassive, normals },
  answers: {
    "from-a-turned-frame": () => xy(seenFrom("Translate(3, 1, 0), RotateZ(90)", [5, 3])),
    "slope-of-a-normal": () => {
      const [x, y] = xy(transform(normalMatrix(product("Scale(2, 1, 1)")), direction([1, 1])));
      return [y / x];
    },
  },
};
