/** Brings a chapter's page to life. Its words are in `web/pages/course/`, and its figures in `chapters/`. */

import { camera } from "./course/chapters/camera";
import { clipping } from "./course/chapters/clipping";
import { depth } from "./course/chapters/depth";
import { frames } from "./course/chapters/frames";
import { hierarchies } from "./course/chapters/hierarchies";
import { order } from "./course/chapters/order";
import { parallel } from "./course/chapters/parallel";
import { perspective } from "./course/chapters/perspective";
import { points } from "./course/chapters/points";
import { rotation } from "./course/chapters/rotation";
import { Figure } from "./course/figure";
import { startGeometry } from "./course/geometry";
import { setUpQuestion } from "./course/questions";

const CHAPTERS = [points, order, rotation, frames, hierarchies, camera, parallel, perspective, clipping, depth];
const FIGURES = new Map(CHAPTERS.flatMap((chapter) => Object.entries(chapter.figures)));
const ANSWERS = new Map(CHAPTERS.flatMap((chapter) => Object.entries(chapter.answers)));

function named<Kind>(table: Map<string, Kind>, name: string): Kind {
  const found = table.get(name);
  if (!found) {
    throw new Error(`no chapter has \`${name}\``);
  }
  return found;
}

async function start(): Promise<void> {
  const figures = [...document.querySelectorAll<HTMLElement>("[data-figure]")].map((place) => {
    const name = place.dataset.figure ?? "";
    return { figure: new Figure(place, name), describe: named(FIGURES, name) };
  });
  // If the engine does not load, each figure says so itself.
  await startGeometry();
  document.querySelectorAll<HTMLElement>(".question").forEach((place, number) => {
    const { answer } = place.dataset;
    setUpQuestion(place, number, answer === undefined ? undefined : named(ANSWERS, answer));
  });
  await Promise.all(figures.map(({ figure, describe }) => figure.start(describe)));
}

void start();
