/** The first page and the studio. This file only connects the page's parts. */

import type { Problem, Request } from "#engine";
import { chooseFiles, droppedFiles, type Found, readFiles } from "./app/drops";
import { filesToOpen } from "./app/main-file";
import { Notices } from "./app/notices";
import { namesAScene, Opener } from "./app/opening";
import { listOwnWork } from "./app/own-work";
import { downloadWork, share } from "./app/sharing";
import { Studio } from "./app/studio";
import { nameOf } from "./app/work";
import { create, find } from "./dom";
import { ArmillaryScene } from "./element/scene-element";
import { problemOf } from "./engine/problem";

/** From this width on, the editor is open to begin with. */
const ROOM_FOR_THE_EDITOR = matchMedia("(min-width: 1000px)");

const scene = find("armillary-scene", ArmillaryScene);
const notices = new Notices(find("#notices", HTMLElement));
const editorPlace = find("#editor", HTMLElement);
const editorSwitch = find("#show-editor", HTMLButtonElement);
const fileList = find("#files", HTMLSelectElement);

const studio = new Studio(scene, editorPlace, notices, (work) => {
  const address = `?work=${work.id}`;
  // Work that has grown out of the scene in the address takes its place in the history.
  if (work.text === undefined) {
    history.pushState(null, "", address);
  } else {
    history.replaceState(null, "", address);
  }
});
const opener = new Opener(studio, notices, attempt);

/** Whatever goes wrong is said, and the page lives on. */
function attempt(work: () => Promise<void> | void): void {
  (async () => work())()
    .catch((error) => notices.show([{ kind: "error", text: problemOf(error).message }]))
    .finally(followWork);
}

function showStudio(isShown: boolean): void {
  document.body.classList.toggle("in-studio", isShown);
  if (!isShown) {
    document.title = "Armillary";
    listOwnWork(find("#own-work", HTMLElement), find("#own-work ul", HTMLElement));
  }
}

function showEditor(isShown: boolean): void {
  editorPlace.hidden = !isShown;
  editorSwitch.setAttribute("aria-pressed", String(isShown));
}

/** If the likeliest of a person's files is bad, they can still choose another. */
const offered = () => opener.refused ?? { file: studio.work?.file ?? "", files: studio.files };

/** The title, and the list of the other files that could be opened. */
function followWork(): void {
  if (studio.work && document.body.classList.contains("in-studio")) {
    document.title = `${nameOf(studio.work.file)} - Armillary`;
  }
  const { file, files } = offered();
  const choices = filesToOpen(files);
  fileList.replaceChildren(...choices.map((path) => create("option", { value: path }, path)));
  fileList.value = file;
  fileList.hidden = choices.length < 2 || !choices.includes(file);
}

function followAddress(): void {
  showStudio(namesAScene());
  if (namesAScene()) {
    attempt(() => opener.followAddress());
  }
}

function openFiles(finding: Promise<Found>): void {
  attempt(async () => {
    const found = await finding;
    if (found.length > 0) {
      showStudio(true);
      await opener.openFiles(found);
    }
  });
}

/** For the panels' "Add a model" and "Choose a texture". */
async function addChosenFile(isAModel: boolean): Promise<void> {
  const chosen = await readFiles(await chooseFiles("files"));
  // In a folder of their own if need be, so that they replace none of the work's files.
  const clashes = [...chosen.keys()].some((path) => studio.files.has(path));
  const folder = clashes ? `added-${studio.files.size}/` : "";
  const files = new Map([...chosen].map(([path, bytes]) => [folder + path, bytes]));
  const [first] = files.keys();
  const file = (isAModel ? filesToOpen(files)[0] : undefined) ?? first;
  if (file !== undefined) {
    await studio.addFiles(files);
    scene.use((viewer) => viewer.useFile(file));
  }
}

/** Returns false if it is left to the element. */
function carryOut([kind, value]: Request): boolean {
  switch (kind) {
    case "keep":
      studio.follow(value);
      return true;
    case "open":
      history.pushState(null, "", `?${new URLSearchParams({ scene: value }).toString()}`);
      followAddress();
      return true;
    case "choose-scene":
      openFiles(chooseFiles("files"));
      return true;
    case "choose-model":
    case "choose-texture":
      attempt(() => addChosenFile(kind === "choose-model"));
      return true;
    case "save":
      attempt(() => downloadWork(studio));
      return true;
    default:
      return false;
  }
}

scene.addEventListener("request", (event) => {
  if (carryOut((event as CustomEvent<Request>).detail)) {
    event.preventDefault();
  }
});
scene.addEventListener("error", (event: Event) => {
  event.preventDefault();
  notices.add({ kind: "error", text: (event as CustomEvent<Problem>).detail.message });
});
// So that the keys work at once, unless the person is typing.
scene.addEventListener("load", () => editorPlace.matches(":focus-within") || scene.focus());

const actions: Record<string, () => void> = {
  "open-files": () => openFiles(chooseFiles("files")),
  "open-folder": () => openFiles(chooseFiles("folder")),
  "show-editor": () => showEditor(editorPlace.hidden === true),
  share: () => attempt(() => share(studio, notices)),
  download: () => attempt(() => downloadWork(studio)),
};
for (const element of document.querySelectorAll<HTMLElement>("[data-action]")) {
  element.addEventListener("click", () => actions[element.dataset.action ?? ""]?.());
}
fileList.addEventListener("change", () => attempt(() => opener.openAmong(fileList.value, offered().files)));

// These come before the editor's own, which would paste a dropped file into the text.
const holdsFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") ?? false;
addEventListener("dragover", (event) => holdsFiles(event) && event.preventDefault(), { capture: true });
const onDrop = (event: DragEvent) => {
  if (event.dataTransfer && holdsFiles(event)) {
    event.preventDefault();
    event.stopPropagation();
    openFiles(droppedFiles(event.dataTransfer));
  }
};
addEventListener("drop", onDrop, { capture: true });
addEventListener("popstate", followAddress);

showEditor(ROOM_FOR_THE_EDITOR.matches);
followAddress();
