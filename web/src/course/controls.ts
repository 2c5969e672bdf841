/** The sliders and buttons under a figure. They are the browser's own, so a keyboard and a screen reader know them. */

import { create } from "../dom";

/** Something that the reader can change. */
export class Value<Kind> {
  private current: Kind;
  private readonly listeners: (() => void)[] = [];

  constructor(readonly start: Kind) {
    this.current = start;
  }

  get value(): Kind {
    return this.current;
  }

  set value(value: Kind) {
    this.current = value;
    this.listeners.forEach((listener) => listener());
  }

  /** Calls it now, and after each change. */
  follow(listener: () => void): void {
    this.listeners.push(listener);
    listener();
  }
}

export interface Range {
  start: number;
  min: number;
  max: number;
  step: number;
  unit?: string;
  /** Equal moves of the slider then multiply the value by equal factors. */
  isLogarithmic?: boolean;
}

export const degrees = (start: number, min = -180, max = 180): Range => ({ start, min, max, step: 1, unit: "°" });
export const between = (min: number, max: number, start: number, step = 0.1): Range => ({ start, min, max, step });
export const clamp = (value: number, min: number, max: number) => Math.min(Math.max(value, min), max);

/** Enough for any slider, and few enough to hide the errors of binary fractions. */
const SHOWN_DIGITS = 4;

/** A field in which a number can be typed. What is not yet a number within the limits changes nothing. */
export function numberField(label: string, number: Value<number>, { min, max }: Range): HTMLInputElement {
  const field = create("input", { type: "number", min, max, step: "any", required: "", "aria-label": label });
  const show = () => (field.value = String(Number(number.value.toPrecision(SHOWN_DIGITS))));
  field.addEventListener("input", () => field.validity.valid && (number.value = field.valueAsNumber));
  field.addEventListener("change", () => {
    number.value = Number.isNaN(field.valueAsNumber) ? number.value : clamp(field.valueAsNumber, min, max);
    show();
  });
  number.follow(() => field.valueAsNumber === number.value || show());
  return field;
}

export function slider(label: string, number: Value<number>, range: Range): HTMLElement {
  const toSlider = (value: number) => (range.isLogarithmic ? Math.log10(value) : value);
  const fromSlider = (value: number) => (range.isLogarithmic ? Number((10 ** value).toPrecision(2)) : value);
  const input = create("input", {
    type: "range",
    min: toSlider(range.min),
    max: toSlider(range.max),
    step: range.step,
  });
  input.addEventListener("input", () => (number.value = fromSlider(input.valueAsNumber)));
  number.follow(() => {
    input.valueAsNumber = toSlider(number.value);
    input.setAttribute("aria-valuetext", `${number.value}${range.unit ?? ""}`);
  });
  const typed = create("span", {}, numberField(`${label}, typed`, number, range), range.unit ?? "");
  return create("div", { class: "slider" }, create("label", {}, create("span", {}, label), input), typed);
}

let groups = 0;

export function radioButtons(label: string, chosen: Value<string>, choices: string[]): HTMLElement {
  const name = `choice-${groups++}`;
  const buttons = choices.map((choice) => {
    const input = create("input", { type: "radio", name });
    input.addEventListener("change", () => (chosen.value = choice));
    chosen.follow(() => (input.checked = chosen.value === choice));
    return create("label", {}, input, choice);
  });
  return create("fieldset", {}, create("legend", {}, label), ...buttons);
}
