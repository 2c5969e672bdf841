/** Chapter 10: depth and pixels. */

import { between, clamp, degrees } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import {
  column,
  depthAt,
  depthResolution,
  distanceAt,
  type Matrix,
  point,
  product,
  projection,
  ronTriangles,
  transform,
  xy,
} from "../geometry";
import { HEIGHT, WIDTH } from "../probe";
import { matrix, plot, vector, written } from "../readouts";

// The road of the figure's scene, in metres.
const EYE_HEIGHT = 2;
const PAINT_HEIGHT = 0.02;
const PAINT_START = 3;
const ROAD_END = 60;
/** The sides of the frustum, one metre from the eye. */
const SIDES = { left: -0.45, right: 0.45, bottom: -0.53, top: 0.07 };
const SAMPLE_DISTANCE = 20;

/** Depths run from -1 to 1, and a buffer cuts that into steps of this size. */
const stepOf = (bits: number) => 2 / 2 ** bits;

/**
 * The stretches of road over which a buffer of whole numbers shows the paint.
 *
 * Along a ray, the paint is a fixed share nearer than the road. It shows only if a step of the buffer falls between
 * the two, since the road is drawn first and keeps a tie.
 */
function paintedStretches(lens: Matrix, step: number): [number, number][] {
  const nearer = 1 - PAINT_HEIGHT / EYE_HEIGHT;
  const stretches: [number, number][] = [];
  const lastLevel = Math.floor((Math.min(depthAt(lens, ROAD_END), 1) + 1) / step);
  for (let level = lastLevel; level >= 0; level--) {
    const start = distanceAt(lens, level * step - 1);
    const end = Math.min(start / nearer, ROAD_END);
    // From here to the eye the steps are finer than the gap, and all the paint shows.
    const isWhole = level === 0 || distanceAt(lens, (level - 1) * step - 1) / nearer >= start;
    if (end > PAINT_START) {
      stretches.push([isWhole ? PAINT_START : Math.max(start, PAINT_START), end]);
    }
    if (isWhole || start <= PAINT_START) {
      break;
    }
  }
  return stretches.map(([start, end]) => [start * nearer, end * nearer]);
}

function fighting(figure: Figure): Behaviour {
  const CURVE_POINTS = 60;
  const near = figure.slider("near", { start: 0.5, min: 0.001, max: 3, step: 0.02, unit: " m", isLogarithmic: true });
  const far = figure.slider("far", { start: 100, min: 25, max: 10000, step: 0.02, unit: " m", isLogarithmic: true });
  const bits = figure.choice("Bits in the depth buffer", ["16", "12", "24"]);
  const step = () => stepOf(Number(bits.value));
  return {
    slots() {
      const lens = projection(`Perspective(near: ${near.value}, far: ${far.value})`);
      const rectangles = paintedStretches(lens, step()).map(([start, end]) => [
        [-1, PAINT_HEIGHT, -start],
        [1, PAINT_HEIGHT, -start],
        [1, PAINT_HEIGHT, -end],
        [-1, PAINT_HEIGHT, -end],
      ]);
      const sides = Object.entries(SIDES).map(([name, side]) => [name, side * near.value] as const);
      const paint = ronTriangles(rectangles);
      return { ...Object.fromEntries(sides), near: near.value, far: far.value, paint };
    },
    read(scene) {
      const lens = scene.camera().projection;
      const curve = Array.from({ length: CURVE_POINTS + 1 }, (_, index): [number, number] => {
        const distance = clamp((index / CURVE_POINTS) ** 3 * ROAD_END, near.value, far.value);
        return [distance / ROAD_END, (depthAt(lens, distance) + 1) / 2];
      });
      const middle = written(distanceAt(lens, 0));
      const gap = written(depthResolution(lens, SAMPLE_DISTANCE, step()));
      return {
        numbers: [
          matrix("The projection", lens),
          plot(`Depth, from −1 to 1, over the first ${ROAD_END} m`, `It is halfway up at ${middle} m.`, curve),
        ],
        sentence: `Half of all depths are used up by ${middle} m. At ${SAMPLE_DISTANCE} m, one step is ${gap} m long.`,
      };
    },
  };
}

function journey(figure: Figure): Behaviour {
  const x = figure.slider("Move along x", between(-3, 3, 0));
  const z = figure.slider("Move along z", between(-4, 3, 0));
  const turn = figure.slider("Turn", degrees(-30));
  return {
    slots: () => ({ x: x.value, z: z.value, turn: turn.value }),
    read(scene) {
      const vertex = column(scene.local("vertex"), 3);
      const trace = scene.trace("house", vertex);
      const { view, projection: lens, viewport } = scene.camera();
      const [across, down] = xy(trace.window ?? []).map(Math.floor) as [number, number];
      const isInside = across >= 0 && across < WIDTH && down >= 0 && down < HEIGHT;
      return {
        numbers: [
          vector("1. object", vertex),
          matrix("the world matrix", scene.world("house")),
          vector("2. world", point(trace.world)),
          matrix("the view matrix", view),
          vector("3. view", point(trace.view)),
          matrix("the projection", lens),
          vector("4. clip", trace.clip),
          vector("5. divided by w", trace.ndc ?? []),
          matrix("the viewport", viewport),
          vector("6. window", trace.window ?? []),
        ],
        sentence: isInside
          ? `The vertex lands in column ${across} and row ${down} of a picture of ${WIDTH} by ${HEIGHT}.`
          : "The vertex is outside the picture: after the divide, its x or its y is beyond 1.",
      };
    },
  };
}

export const depth: Chapter = {
  figures: { depth: fighting, journey },
  answers: {
    "depth-halfway": () => [depthAt(projection("Perspective(near: 2, far: 4)"), 3)],
    "to-the-window": () => {
      const viewport = product(`Translate(${WIDTH / 2}, ${HEIGHT / 2}, 0), Scale(${WIDTH / 2}, ${-HEIGHT / 2}, 1)`);
      return xy(transform(viewport, point([0.5, 0.5])));
    },
  },
};
