/** Turns each question of a chapter into a form that checks its answer. */

import { button, create, find } from "../dom";
import { tuple, written } from "./readouts";

/** An answer may be off by this much, or by this share of itself. */
const TOLERANCE = 0.011;
/** Such as `-1.5`, `2e-3` or `1/3`. */
const NUMBER = /([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(?:\s*\/\s*(\d+\.?\d*))?/gi;

interface Reply {
  fields: HTMLElement;
  /** What stops the answer from being checked, if anything. */
  complaint(): string | undefined;
  isRight(): boolean;
  rightAnswer(): string;
}

/** A question with no `answer` has a list of choices, one of which is marked. */
export function setUpQuestion(place: HTMLElement, number: number, answer?: () => readonly number[]): void {
  const question = find("p", HTMLElement, place);
  question.id = `question-${number}`;
  const hint = find(".hint", HTMLElement, place).textContent;
  const reply = answer ? numbers(question.id, answer) : choices(question.id, find("ul", HTMLElement, place));

  const verdict = create("p", { class: "verdict", role: "status" });
  const giveUp = button("Show the answer", () =>
    verdict.replaceChildren(`The answer is ${reply.rightAnswer()}. ${hint}`),
  );
  giveUp.hidden = true;
  const form = create("form", {}, reply.fields, create("button", {}, "Check"), giveUp);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const complaint = reply.complaint();
    const isRight = !complaint && reply.isRight();
    verdict.textContent = complaint ?? `${isRight ? "Right." : "Not yet."} ${hint}`;
    place.classList.toggle("right", isRight);
    giveUp.hidden = isRight || complaint !== undefined;
  });
  place.replaceChildren(question, form, verdict);
}

function numbers(questionId: string, answer: () => readonly number[]): Reply {
  const { length } = answer();
  const placeholder = length === 1 ? "a number" : ["x", "y", "z", "w"].slice(0, length).join(", ");
  const field = create("input", { type: "text", autocomplete: "off", placeholder, "aria-labelledby": questionId });
  const given = () => {
    const found = [...field.value.replaceAll("−", "-").matchAll(NUMBER)];
    return found.map(([, above, below]) => Number(above) / Number(below ?? 1));
  };
  const isNear = (right: number, index: number) =>
    Math.abs((given()[index] ?? NaN) - right) <= TOLERANCE * Math.max(1, Math.abs(right));
  const wanted = length === 1 ? "one number" : `${length} numbers, with commas between them`;
  return {
    fields: field,
    complaint: () =>
      given().length === length ? undefined : `Give ${wanted}. Write a decimal with a point, as in 1.5.`,
    isRight: () => answer().every(isNear),
    rightAnswer: () => (length === 1 ? written(answer()[0] ?? NaN) : tuple(answer())),
  };
}

function choices(questionId: string, list: HTMLElement): Reply {
  const options = [...list.querySelectorAll("li")].map((item) => ({
    text: item.textContent,
    isRight: item.hasAttribute("data-right"),
    input: create("input", { type: "radio", name: questionId }),
  }));
  const labels = options.map(({ input, text }) => create("label", {}, input, text));
  return {
    fields: create("div", { role: "radiogroup", "aria-labelledby": questionId }, ...labels),
    complaint: () => (options.some(({ input }) => input.checked) ? undefined : "Choose one."),
    isRight: () => options.some(({ input, isRight }) => input.checked && isRight),
    rightAnswer: () => `“${options.find(({ isRight }) => isRight)?.text ?? ""}”`,
  };
}
