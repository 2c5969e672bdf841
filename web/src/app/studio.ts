/** A scene with its editor. It keeps the picture, the text and the stored work in step. */

import type { Problem } from "#engine";
import type { ArmillaryScene } from "../element/scene-element";
import { problemOf } from "../engine/problem";
import { Editor, type Mark } from "./editor";
import type { Notice, Notices } from "./notices";
import { asRon, type FileSet, keepFiles, keepWork, newWork, textOf, type Work } from "./work";

/** The scene is built once the typing has paused for this many milliseconds. */
const TYPING_PAUSE = 250;

export class Studio {
  readonly editor: Editor;
  work?: Work;
  files: FileSet = new Map();
  /** Whether the picture is of this work. If not, its file has never loaded. */
  private hasLoaded = false;
  private isKept = false;
  private typingTimer?: number;

  constructor(
    readonly scene: ArmillaryScene,
    editorPlace: HTMLElement,
    private readonly notices: Notices,
    /** Called when work is first stored. */
    private readonly onKept: (work: Work) => void,
  ) {
    this.editor = new Editor(editorPlace, () => this.afterTyping());
  }

  /** The text to give to others. In the engine's own, each built-in part is named in full. */
  get text(): string {
    const isGood = this.hasLoaded && this.work?.text === this.work?.goodText;
    return isGood ? this.scene.text : this.editor.text;
  }

  /** If it throws, the last work stays. */
  async open(work: Work, files: FileSet, isKept: boolean): Promise<void> {
    const warnings = await this.scene.open({ file: work.file, files });
    this.begin(work, files, isKept, true);
    if (work.goodText !== undefined && work.goodText !== work.text) {
      await this.scene.setText(work.goodText).catch(() => {});
    }
    this.editor.startWith(work.text ?? this.scene.text);
    if (work.text === undefined) {
      this.report([], warnings);
    } else {
      await this.build();
    }
  }

  /** Opens a RON file in the editor, even if it does not load. */
  async openForRepair(work: Work, files: FileSet, isKept: boolean): Promise<void> {
    this.begin(work, files, isKept, false);
    this.editor.startWith(work.text ?? textOf(files.get(work.file)));
    await this.build();
  }

  /** Takes over an edit that was made in the picture. */
  follow(text: string): void {
    if (this.work && this.hasLoaded) {
      clearTimeout(this.typingTimer);
      const hadBadText = this.work.text !== this.work.goodText;
      this.editor.follow(text);
      this.work.text = this.work.goodText = text;
      this.editor.mark([]);
      if (hadBadText) {
        const news =
          "The edit in the picture has replaced text that did not load. Undo in the editor brings that back.";
        this.notices.show([{ kind: "news", text: news }]);
      }
      void this.keep();
    }
  }

  async addFiles(files: FileSet): Promise<void> {
    this.files = new Map([...this.files, ...files]);
    this.scene.addFiles(files);
    this.isKept = false;
    await this.keep();
  }

  /** Stores the work, so that it survives a reload. Its text is stored at once, and its files may take a moment. */
  async keep(): Promise<void> {
    const { work } = this;
    if (!work) {
      return;
    }
    try {
      keepWork(work);
      if (!this.isKept) {
        this.isKept = true;
        this.onKept(work);
        await keepFiles(work, this.files);
      }
    } catch (cause) {
      const text = `This browser will not keep your work, so download it. (${problemOf(cause).message})`;
      this.notices.add({ kind: "warning", text });
    }
  }

  private begin(work: Work, files: FileSet, isKept: boolean, hasLoaded: boolean): void {
    clearTimeout(this.typingTimer);
    Object.assign(this, { work, files, isKept, hasLoaded });
  }

  private afterTyping(): void {
    // If nothing has opened, what is typed starts a scene.
    this.work ??= newWork("scene.ron");
    this.work.text = this.editor.text;
    void this.keep();
    clearTimeout(this.typingTimer);
    this.typingTimer = window.setTimeout(() => void this.build(), TYPING_PAUSE);
  }

  /** Builds the scene from the editor's text. If that fails, the last good scene stays. */
  private async build(): Promise<void> {
    const { work } = this;
    const { text } = this.editor;
    const isOutdated = () => work !== this.work || text !== this.editor.text;
    if (!work) {
      return;
    }
    try {
      const warnings = this.hasLoaded ? await this.scene.setText(text) : await this.openText(work, text);
      if (!isOutdated()) {
        work.goodText = work.text;
        this.report([], warnings);
        if (work.text !== undefined) {
          void this.keep();
        }
      }
    } catch (error) {
      if (!isOutdated()) {
        this.report([problemOf(error)], []);
      }
    }
  }

  /** The text becomes the work's own file, so that it opens next time. */
  private async openText(work: Work, text: string): Promise<Problem[]> {
    const files = new Map(this.files).set(work.file, new TextEncoder().encode(text));
    const warnings = await this.scene.open({ file: work.file, files });
    if (work === this.work) {
      this.begin(work, files, false, true);
    }
    return warnings;
  }

  private report(errors: Problem[], warnings: Problem[]): void {
    const marks: Mark[] = [];
    const noticeOf = (kind: Mark["severity"], problem: Problem): Notice => {
      const position = this.positionOf(problem);
      if (!position) {
        return { kind, text: problem.message };
      }
      const mark = { line: position[0], column: position[1], severity: kind, message: problem.cause };
      marks.push(mark);
      return { kind, text: problem.message, action: [`Go to line ${mark.line}`, () => this.editor.goTo(mark)] };
    };
    this.notices.show([
      ...errors.map((problem) => noticeOf("error", problem)),
      ...warnings.map((problem) => noticeOf("warning", problem)),
    ]);
    this.editor.mark(marks);
  }

  /** Where a problem is in the editor's text. One in another file is at the line that places that file. */
  private positionOf({ file, position, message }: Problem): [line: number, column: number] | undefined {
    const opened = this.work?.file ?? "";
    const ownNames = [`built-in:${opened}.ron`, asRon(opened)];
    if (position && ownNames.includes(file ?? "")) {
      return position;
    }
    const [, from = "", line, column] = /\n {2}from (.*):(\d+):(\d+)$/.exec(message) ?? [];
    return ownNames.includes(from) ? [Number(line), Number(column)] : undefined;
  }
}
