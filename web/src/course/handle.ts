/** A dot over a figure that stands for a point of its scene. A mouse, a finger and the arrow keys can move it. */

import { create } from "../dom";
import type { ArmillaryScene } from "../element/scene-element";
import { clamp } from "./controls";
import { length, moved, type Vector, xy, xyz } from "./geometry";

export interface Draggable {
  label: string;
  color: "red" | "green" | "blue" | "yellow" | "white";
  at: () => Vector;
  moveTo: (point: [number, number, number]) => void;
  /** It moves only along this direction. With none, it moves across the picture. */
  along?: Vector;
}

/** As shares of the picture's width and height. */
type Place = [number, number];

const ARROWS: Record<string, Place> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** Coordinates are kept to tenths, which are easy to check by hand. */
const GRID = 10;
const KEY_STEP = 0.1;
const LONG_KEY_STEP = 0.5;
/** A dot stays this far inside the picture, so that it can always be reached. */
const MARGIN = 0.03;

export class Handle {
  readonly element: HTMLElement;

  constructor(
    private readonly scene: ArmillaryScene,
    private readonly subject: Draggable,
  ) {
    const attributes = {
      class: `handle ${subject.color}`,
      "aria-label": `${subject.label}: move it with the arrow keys`,
    };
    this.element = create("button", { type: "button", hidden: "", ...attributes }, create("span", {}, subject.label));
    this.element.addEventListener("pointerdown", (event) => this.element.setPointerCapture(event.pointerId));
    this.element.addEventListener("pointermove", (event) => this.drag(event));
    this.element.addEventListener("keydown", (event) => this.step(event));
  }

  /** Puts it over its point. */
  follow(): void {
    const place = this.placeOf(this.subject.at());
    this.element.hidden = !place;
    const [left, top] = (place ?? []).map((share) => `${100 * clamp(share, MARGIN, 1 - MARGIN)}%`);
    Object.assign(this.element.style, { left, top });
  }

  private drag(event: PointerEvent): void {
    if (this.element.hasPointerCapture(event.pointerId)) {
      const box = this.scene.getBoundingClientRect();
      const place = [(event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height];
      this.moveTo(this.pointAt(xy(place.map((share) => clamp(share, MARGIN, 1 - MARGIN)))));
    }
  }

  private step(event: KeyboardEvent): void {
    /** Only its direction counts. */
    const NUDGE = 0.01;
    const arrow = ARROWS[event.key];
    const from = this.subject.at();
    const place = this.placeOf(from);
    if (!arrow || !place || event.altKey || event.ctrlKey || event.metaKey) {
      return;
    }
    event.preventDefault();
    const way = moved(this.pointAt(xy(moved(place, arrow, NUDGE))), from, -1);
    if (length(way) > 0) {
      this.moveTo(moved(from, way, (event.shiftKey ? LONG_KEY_STEP : KEY_STEP) / length(way)));
    }
  }

  private moveTo(point: Vector): void {
    // Adding zero turns -0 into 0.
    this.subject.moveTo(xyz(point.map((value) => Math.round(value * GRID) / GRID + 0)));
  }

  /** Of the points that it can reach, the one that shows nearest to a place. */
  private pointAt(place: Place): Vector {
    const from = this.subject.at();
    const { along } = this.subject;
    if (!along) {
      const point = this.scene.use((viewer) => viewer.pointAt(Float64Array.from(place), Float64Array.from(xyz(from))));
      return point ? [...point] : from;
    }
    const [start, end] = [this.placeOf(from), this.placeOf(moved(from, along))];
    if (!start || !end) {
      return from;
    }
    const [axisX, axisY] = xy(moved(end, start, -1));
    const [wayX, wayY] = xy(moved(place, start, -1));
    return moved(from, along, (wayX * axisX + wayY * axisY) / (axisX * axisX + axisY * axisY) || 0);
  }

  private placeOf(point: Vector): Place | undefined {
    const place = this.scene.use((viewer) => viewer.placeOf(Float64Array.from(xyz(point))));
    return place && xy([...place]);
  }
}
