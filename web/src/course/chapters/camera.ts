/** Chapter 6: the camera. */

import type { Behaviour, Chapter, Figure } from "../figure";
import { moved, multiply, point, ronList, seenFrom, transform, type Vector, xyz } from "../geometry";
import { matrix, tuple } from "../readouts";

/** The up vector is drawn this long. */
const UP_LENGTH = 1.5;

function lookAt(figure: Figure): Behaviour {
  const eye = figure.value<Vector>([4, 2, 1]);
  const target = figure.value<Vector>([0, 0.5, 0]);
  const up = figure.value<Vector>([0, UP_LENGTH, 0]);
  const upTip = () => moved(eye.value, up.value);
  figure.handle({ label: "eye", color: "yellow", at: () => eye.value, moveTo: (to) => (eye.value = to) });
  figure.handle({ label: "target", color: "blue", at: () => target.value, moveTo: (to) => (target.value = to) });
  figure.handle({ label: "up", color: "white", at: upTip, moveTo: (to) => (up.value = moved(to, eye.value, -1)) });

  const stand = (place: Vector, upwards: Vector) => () => {
    [eye.value, target.value, up.value] = [place, [0, 0.5, 0], upwards];
  };
  figure.presets({
    "From the front": stand([0, 0.5, 4], [0, UP_LENGTH, 0]),
    "On its side": stand([0, 0.5, 4], [UP_LENGTH, 0, 0]),
    "From straight above": stand([0, 3.5, 0], [0, UP_LENGTH, 0]),
  });
  return {
    slots: () => ({ eye: eye.value, target: target.value, up: up.value, "up-line": ronList([eye.value, upTip()]) }),
    read(scene) {
      const { pose, view } = scene.camera();
      const inView = (place: Vector) => tuple(xyz(transform(view, point(place))));
      return {
        numbers: [
          matrix("The pose", pose),
          matrix("The view matrix", view),
          matrix("view · pose", multiply(view, pose)),
        ],
        sentence: `In view space the eye is at ${inView(eye.value)}, and the target at ${inView(target.value)}.`,
      };
    },
  };
}

export const camera: Chapter = {
  figures: { camera: lookAt },
  answers: {
    "in-view-space": () => seenFrom("LookAt(eye: (0, 0, 5), target: (0, 0, 0))", [1, 2, 0]),
    "from-the-side": () => seenFrom("LookAt(eye: (4, 0, 0), target: (0, 0, 0))", [0, 0, 1]),
  },
};
