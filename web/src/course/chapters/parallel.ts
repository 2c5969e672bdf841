/** Chapter 7: parallel projection. */

import { between, degrees } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import {
  angleBetween,
  column,
  direction,
  inverse,
  length,
  type Matrix,
  multiply,
  product,
  projection,
  transform,
  xy,
} from "../geometry";
import { matrix, written } from "../readouts";

const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** How long a unit along each axis is drawn, where a unit that faces the camera is drawn 1 long. */
function drawnLengths(lens: Matrix, view: Matrix): number[] {
  const [unitX, unitY] = [column(lens, 0)[0] ?? NaN, column(lens, 1)[1] ?? NaN];
  return AXES.map((axis) => {
    const [x, y] = xy(transform(multiply(lens, view), direction(axis)));
    return length([x / unitX, y / unitY]);
  });
}

function projections(figure: Figure): Behaviour {
  // The eye is then on the diagonal of a cube.
  const isometric = angleBetween([1, 1, 1], [1, 0, 1]);
  const set =
    (...values: number[]) =>
    () => {
      [azimuth, elevation, depth].forEach((control, index) => (control.value = values[index] ?? 0));
    };
  figure.presets({
    Plan: set(0, 90, 0),
    Elevation: set(0, 0, 0),
    Isometric: set(45, isometric, 0),
    Cavalier: set(0, 0, 1),
    Cabinet: set(0, 0, 0.5),
  });
  const azimuth = figure.slider("Walk round", degrees(45));
  const elevation = figure.slider("Rise", degrees(isometric, 0, 90));
  const depth = figure.slider("Slant", between(0, 1, 0, 0.05));
  const angle = figure.slider("Its direction", degrees(45, 0, 180));
  return {
    slots: () => ({ azimuth: azimuth.value, tilt: -elevation.value, depth: depth.value, angle: angle.value }),
    read(scene) {
      const { projection: lens, view } = scene.camera();
      const [x, y, z] = drawnLengths(lens, view).map(written);
      return {
        numbers: [matrix("The projection", lens), matrix("The view matrix", view)],
        sentence: `A unit is drawn ${x} long on the red axis, ${y} on the green, and ${z} on the blue.`,
      };
    },
  };
}

export const parallel: Chapter = {
  figures: { parallel: projections },
  answers: {
    "isometric-length": () => {
      const view = inverse(product("LookAt(eye: (1, 1, 1))")) ?? [];
      return drawnLengths(projection("Orthographic()"), view).slice(0, 1);
    },
    "cabinet-depth": () => {
      const shown = transform(projection("Oblique(height: 2, depth_scale: 0.5)"), direction([0, 0, -4]));
      return [length(xy(shown))];
    },
  },
};
