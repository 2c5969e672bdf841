/** A figure of the course: a RON scene from `assets/course/`, controls that fill its slots, and its numbers. */

import { button, create, find } from "../dom";
import { HOME } from "../engine/download";
import { problemOf } from "../engine/problem";
import { ArmillaryScene } from "../element/scene-element";
import type { SlotValue } from "../element/slots";
import { linkTo } from "../link";
import { radioButtons, type Range, slider, Value } from "./controls";
import { type Draggable, Handle } from "./handle";
import { Probe } from "./probe";

/** What a figure shows for the present values of its controls. */
export interface Behaviour {
  slots(): Record<string, SlotValue>;
  /** The matrices that the scene now has, and a sentence on what to see in them. */
  read(scene: Probe): { numbers: Node[]; sentence: string };
}

export interface Chapter {
  /** By the names of their scenes. */
  figures: Record<string, (figure: Figure) => Behaviour>;
  /** The engine works out the answer to each question that has a number for one. */
  answers: Record<string, () => readonly number[]>;
}

export class Figure {
  readonly scene = new ArmillaryScene();
  private readonly picture = create("div", { class: "picture" });
  private readonly controls = create("div", { class: "controls" });
  private readonly numbers = create("div", { class: "numbers" });
  private readonly sentence = create("p", { class: "sentence", role: "status" });
  private readonly editorLink = create("a", {}, "Open in the editor");
  private readonly resets: (() => void)[] = [];
  private readonly handles: Handle[] = [];
  private behaviour?: Behaviour;
  private isDue = false;

  /** Its scene starts to load at once, which shows the download's progress. */
  constructor(
    place: HTMLElement,
    private readonly name: string,
  ) {
    const caption = find("figcaption", HTMLElement, place);
    this.scene.setAttribute("alt", caption.textContent.replace(/\s+/g, " ").trim());
    this.scene.setAttribute("controls", place.hasAttribute("data-orbit") ? "camera" : "none");
    this.scene.setAttribute("scene", this.file);
    this.picture.append(this.scene);
    const tools = create(
      "p",
      { class: "tools" },
      button("Start again", () => void this.reset()),
      this.editorLink,
    );
    place.prepend(this.picture, create("div", { class: "panel" }, this.controls, this.sentence), this.numbers);
    place.append(tools);
  }

  private get file(): string {
    return `built-in:course/${this.name}.ron`;
  }

  async start(describe: (figure: Figure) => Behaviour): Promise<void> {
    await this.scene.ready;
    this.behaviour = describe(this);
    this.scene.addEventListener("frame", () => this.handles.forEach((handle) => handle.follow()));
    await this.update();
  }

  /** Something that the reader can change, with no control of its own. */
  value<Kind>(start: Kind): Value<Kind> {
    const value = new Value(start);
    value.follow(() => this.updateSoon());
    this.resets.push(() => (value.value = start));
    return value;
  }

  slider(label: string, range: Range): Value<number> {
    const value = this.value(range.start);
    this.add(slider(label, value, range));
    return value;
  }

  /** The first is chosen to begin with. */
  choice(label: string, choices: string[]): Value<string> {
    const value = this.value(choices[0] ?? "");
    this.add(radioButtons(label, value, choices));
    return value;
  }

  /** Buttons that each set several controls. */
  presets(presets: Record<string, () => void>): void {
    this.add(create("div", { class: "presets" }, ...Object.entries(presets).map(([label, set]) => button(label, set))));
  }

  add(control: HTMLElement): void {
    this.controls.append(control);
  }

  handle(subject: Draggable): void {
    const handle = new Handle(this.scene, subject);
    this.handles.push(handle);
    this.picture.append(handle.element);
  }

  /** Opening the scene again also puts its camera back. */
  private async reset(): Promise<void> {
    await this.scene.open({ file: this.file });
    this.resets.forEach((reset) => reset());
  }

  /** One event may change several values, and should build the scene once. */
  private updateSoon(): void {
    if (this.behaviour && !this.isDue) {
      this.isDue = true;
      queueMicrotask(() => void this.update());
    }
  }

  private async update(): Promise<void> {
    this.isDue = false;
    if (!this.behaviour) {
      return;
    }
    try {
      await this.scene.set(this.behaviour.slots());
      const { numbers, sentence } = this.behaviour.read(new Probe(this.scene));
      this.numbers.replaceChildren(...numbers);
      this.say(sentence, false);
      this.editorLink.href = linkTo(this.scene.text, HOME);
    } catch (error) {
      this.say(`The engine refuses this: ${problemOf(error).cause}.`, true);
    }
  }

  private say(text: string, isTrouble: boolean): void {
    this.sentence.textContent = text;
    this.sentence.classList.toggle("trouble", isTrouble);
  }
}
