/** Chapter 9: clipping and the divide. */

import { between, clamp } from "../controls";
import type { Behaviour, Chapter, Figure } from "../figure";
import {
  clipToNearPlane,
  column,
  divide,
  point,
  product,
  projection,
  ronList,
  ronTriangles,
  transform,
  type Vector,
  xy,
} from "../geometry";
import { HEIGHT, WIDTH } from "../probe";
import { matrix, tuple, vector } from "../readouts";

/** The camera of the figure's scene. It is needed before the scene is built, to work out what goes in the slots. */
const CAMERA = "Perspective(fov_y: 40, near: 1.5, far: 6)";
const POSE = "Translate(0, 1.5, 2)";
/** The triangle's two far corners, in view space. */
const BASE = [
  [-1.2, 0.5, -5],
  [1.2, 0.5, -5],
];
const TIP_HEIGHT = -0.4;

function nearPlane(figure: Figure): Behaviour {
  const distance = figure.slider("Tip: ahead of the eye", { ...between(-2, 4, 2), unit: " m" });
  const mode = figure.choice("Clipping", ["on", "off"]);
  const pose = product(POSE);
  const lens = projection(CAMERA, WIDTH / HEIGHT);
  const tip = () => point([0, TIP_HEIGHT, -distance.value]);
  const inWorld = (corner: Vector) => transform(pose, corner);
  figure.handle({
    label: "tip",
    color: "white",
    along: [0, 0, 1],
    at: () => inWorld(tip()),
    moveTo: ([, , z]) => (distance.value = clamp((column(pose, 3)[2] ?? 0) - z, -2, 4)),
  });

  const corners = () => [...BASE.map(point), tip()];
  const drawn = () => {
    const inClipSpace = corners().map((corner) => transform(lens, corner));
    return mode.value === "on" ? clipToNearPlane(inClipSpace) : inClipSpace;
  };
  /** A centred frustum only scales x and y, and its w is the distance ahead. */
  const backInView = ([x = 0, y = 0, , w = 0]: Vector) => point([x / (lens[0] ?? 1), y / (lens[5] ?? 1), -w]);
  return {
    slots() {
      const [a = [], b = [], c = []] = corners().map(inWorld);
      const divided = drawn().map(divide);
      const onScreen = divided.every((corner) => corner !== undefined) ? divided.map(xy) : [];
      return {
        outline: ronList([a, b, b, c, c, a]),
        kept: ronTriangles([drawn().map(backInView).map(inWorld)]),
        divided: ronTriangles([onScreen]),
      };
    },
    read(scene) {
      const clip = transform(lens, tip());
      const divided = divide(clip);
      const fate = divided
        ? `Divided by w, the tip is at ${tuple(xy(divided))}.`
        : "The tip's w is 0, so it has no image.";
      return {
        numbers: [
          matrix("The projection P", scene.camera("eye").projection),
          vector("the tip, t", tip()),
          vector("P t", clip),
        ],
        sentence: `${fate} The shape that is drawn has ${drawn().length} corners.`,
      };
    },
  };
}

function cube(figure: Figure): Behaviour {
  const SPACES = ["world space", "view space", "the canonical cube", "the screen"];
  const stage = figure.slider("Stage", between(0, 3, 0, 0.02));
  figure.presets(Object.fromEntries(SPACES.map((name, index) => [name, () => void (stage.value = index)])));
  stage.follow(() => figure.scene.setAttribute("morph", String(stage.value)));
  return {
    slots: () => ({}),
    read(scene) {
      const { view, projection: lens, viewport } = scene.camera();
      const trace = scene.trace("house", [0, 0, 0]);
      const nearest = Math.round(stage.value);
      const place = [trace.world, trace.view, trace.ndc, trace.window][nearest] ?? [];
      return {
        numbers: [
          matrix("0 to 1: the view matrix", view),
          matrix("1 to 2: the projection", lens),
          matrix("2 to 3: the viewport", viewport),
        ],
        sentence: `In ${SPACES[nearest] ?? ""}, the middle of the house's floor is at ${tuple(place)}.`,
      };
    },
  };
}

export const clipping: Chapter = {
  figures: { clipping: nearPlane, cube },
  answers: {
    "behind-the-eye": () => xy(divide(transform(projection("Perspective(fov_y: 90)"), point([1, -1, 2]))) ?? []),
    "corners-left": () => {
      const corners = [
        [0, 0, -5],
        [1, 0, -5],
        [0, 1, 1],
      ].map(point);
      return [clipToNearPlane(corners.map((corner) => transform(projection(CAMERA), corner))).length];
    },
  },
};
