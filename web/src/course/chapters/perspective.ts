/** Chapter 8: perspective. */

import { between, clamp, degrees, type Value } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import {
  divide,
  fovForHeight,
  moved,
  multiply,
  point,
  product,
  projection,
  transform,
  vanishingPoint,
  type Vector,
  xy,
  xyz,
} from "../geometry";
import { HEIGHT, WIDTH } from "../probe";
import { LINEAR_PART, matrix, tuple, vector, written } from "../readouts";

/** Where the frustum's scene has its camera, which faces -Z. */
const EYE = [0, 1.7, 5];

function frustum(figure: Figure): Behaviour {
  const ranges = {
    left: between(-2, -0.1, -0.9, 0.01),
    right: between(0.1, 2, 0.9, 0.01),
    bottom: between(-1.2, -0.1, -0.6, 0.01),
    top: between(0.1, 1.5, 0.6, 0.01),
    near: between(1, 5.4, 2.5),
    far: between(5.5, 9, 7),
  };
  type Side = keyof typeof ranges;
  const names = Object.keys(ranges) as Side[];
  const sides = Object.fromEntries(names.map((name) => [name, figure.slider(name, ranges[name])])) as Record<
    Side,
    Value<number>
  >;

  const addHandle = (name: Side, axis: number, color: "red" | "green" | "blue") => {
    // The dot of a side is on the far plane, where there is the most room. Those of near and far are on the axis.
    const factor = () => (axis === 2 ? -1 : sides.far.value / sides.near.value);
    figure.handle({
      label: name,
      color,
      along: [0, 0, 0].with(axis, 1),
      at: () => moved(EYE, [0, 0, -sides.far.value].with(axis, factor() * sides[name].value)),
      moveTo(to) {
        const { min, max, step } = ranges[name];
        const value = (moved(to, EYE, -1)[axis] ?? 0) / factor();
        sides[name].value = clamp(Number((Math.round(value / step) * step).toFixed(2)), min, max);
      },
    });
  };
  addHandle("left", 0, "red");
  addHandle("right", 0, "red");
  addHandle("bottom", 1, "green");
  addHandle("top", 1, "green");
  addHandle("near", 2, "blue");
  addHandle("far", 2, "blue");
  return {
    slots: () => Object.fromEntries(names.map((name) => [name, sides[name].value])),
    read(scene) {
      const lens = scene.camera().projection;
      const corner = point([sides.right.value, sides.top.value, -sides.near.value]);
      const clip = transform(lens, corner);
      return {
        numbers: [matrix("The projection P", lens), vector("a corner, c", corner), vector("P c", clip)],
        sentence: `After the divide by w, the top right corner of the near plane is at ${tuple(divide(clip) ?? [])}.`,
      };
    },
  };
}

function vanishing(figure: Figure): Behaviour {
  const set = (toYaw: number, toPitch: number) => () => void ([yaw.value, pitch.value] = [toYaw, toPitch]);
  figure.presets({ "Face on": set(0, 0), "Edge on": set(45, 0), "Corner on": set(45, 45) });
  const yaw = figure.slider("Turn", degrees(45, 0, 90));
  const pitch = figure.slider("Tip", degrees(0, 0, 90));
  return {
    slots: () => ({ yaw: yaw.value, pitch: pitch.value }),
    read(scene) {
      const { projection: lens, view } = scene.camera();
      const m = multiply(multiply(lens, view), scene.world("cube"));
      const fates = ["x", "y", "z"].map((name, axis) => {
        const meeting = vanishingPoint(m, [0, 0, 0].with(axis, 1));
        return `along ${name} ${meeting ? `meet at ${tuple(meeting)}` : "stay parallel"}`;
      });
      return {
        numbers: [matrix("projection · view · world", m)],
        sentence: `The edges ${fates.join("; those ")}. The picture runs from −1 to 1.`,
      };
    },
  };
}

function dolly(figure: Figure): Behaviour {
  /** This many metres fill the picture's height, at the house. */
  const HEIGHT_AT_THE_HOUSE = 3;
  const distance = figure.slider("Distance", {
    start: 4,
    min: 2,
    max: 200,
    step: 0.02,
    unit: " m",
    isLogarithmic: true,
  });
  const lens = figure.choice("The lens", ["zooms to match", "stays as it is"]);
  const fov = () => fovForHeight(HEIGHT_AT_THE_HOUSE, lens.value === lens.start ? distance.value : distance.start);
  return {
    slots: () => ({ distance: distance.value, fov: fov() }),
    read: (scene) => ({
      numbers: [matrix("The projection", scene.camera().projection)],
      sentence: `From ${written(distance.value)} m, the field of view is ${written(fov())}°.`,
    }),
  };
}

function pinhole(figure: Figure): Behaviour {
  const fx = figure.slider("fx", between(200, 1400, 700, 10));
  const fy = figure.slider("fy", between(200, 1400, 700, 10));
  const cx = figure.slider("cx", between(0, WIDTH, WIDTH / 2, 5));
  const cy = figure.slider("cy", between(0, HEIGHT, HEIGHT / 2, 5));
  return {
    slots: () => ({ fx: fx.value, fy: fy.value, cx: cx.value, cy: cy.value }),
    read(scene) {
      const k = scene.camera().intrinsics ?? [];
      // OpenCV's camera has y down and z ahead, which is ours turned half round about x.
      const ball = transform(product("RotateX(180)"), point(scene.trace("ball", [0, 0, 0]).view));
      const seen = xyz(transform(k, ball));
      return {
        numbers: [matrix("K", k, LINEAR_PART), vector("the ball, b", xyz(ball)), vector("K b", seen)],
        sentence: `The ball is at pixel ${tuple(pixelOf(seen))} of a picture of ${WIDTH} by ${HEIGHT}.`,
      };
    },
  };
}

/** The divide, for a point of the plane with its w. */
function pixelOf([x = 0, y = 0, w = 0]: Vector): Vector {
  return xy(divide([x, y, 0, w]) ?? []);
}

export const perspective: Chapter = {
  figures: { frustum, vanishing, dolly, pinhole },
  answers: {
    "through-a-frustum": () => {
      const lens = projection("Frustum(left: -1, right: 1, bottom: -1, top: 1, near: 2, far: 10)");
      return xy(divide(transform(lens, point([1, 2, -8]))) ?? []);
    },
    "dolly-fov": () => [fovForHeight(3, 1.5)],
    "pinhole-pixel": () => {
      const k = product("Matrix([(500, 0, 300, 0), (0, 500, 200, 0), (0, 0, 1, 0), (0, 0, 0, 1)])");
      return pixelOf(transform(k, point([1, -0.5, 5])));
    },
  },
};
