/** The keys, while a scene has the focus. The browser keeps its own shortcuts, and Tab. */

import type { Listener } from "./events";

export interface KeyListener extends Listener {
  /** Has the focus while a panel waits for text, so that a phone shows its keyboard. */
  readonly field: HTMLInputElement;
  /** The engine's name for a `KeyboardEvent.code`. */
  keyOf(code: string): string | undefined;
}

const MODIFIERS = ["Shift", "Control", "Meta"];
/** With Ctrl: undo and redo, and in a field also "select all" and the keys that move by words. */
const OUR_COMMANDS = /^[zy]$/i;
const COMMANDS_IN_A_FIELD = /^(a|Arrow.*|Backspace|Delete)$/i;
/** Browsers have uses for the other function keys. */
const NOT_OURS = /^(Tab|F(?![24]$)\d+)$/;
/** These would also scroll the page or go back. */
const ONLY_OURS = /^( |Arrow.*|Backspace)$/;

export function listenToKeys(listener: KeyListener, stage: HTMLElement): void {
  stage.addEventListener("keydown", (event) => press(listener, event));
  stage.addEventListener("keyup", (event) => {
    sendModifiers(listener, event);
    const key = keyOf(listener, event);
    if (key) {
      listener.send({ KeyUp: key });
    }
  });

  // The focus may pass between the canvas and the field.
  const isOwn = (other: EventTarget | null) => other === listener.canvas || other === listener.field;
  stage.addEventListener("focusin", (event) => isOwn(event.relatedTarget) || listener.send({ Focus: true }));
  stage.addEventListener("focusout", (event) => {
    if (!isOwn(event.relatedTarget)) {
      listener.isActive = false;
      listener.send({ Modifiers: { shift: false, command: false } });
      listener.send({ Focus: false });
    }
  });

  const { field } = listener;
  const passTextOn = () => {
    if (field.value) {
      listener.send({ Text: field.value });
      field.value = "";
    }
  };
  field.addEventListener("input", (event) => event.isComposing || passTextOn());
  field.addEventListener("compositionend", passTextOn);
}

function press(listener: KeyListener, event: KeyboardEvent): void {
  sendModifiers(listener, event);
  const key = keyOf(listener, event);
  const isCommand = (event.ctrlKey || event.metaKey) && !MODIFIERS.includes(event.key);
  const isInField = event.target === listener.field;
  const isOurCommand = OUR_COMMANDS.test(event.key) || (isInField && COMMANDS_IN_A_FIELD.test(event.key));
  if (!key || event.altKey || event.isComposing || NOT_OURS.test(event.key) || (isCommand && !isOurCommand)) {
    return;
  }
  if (isCommand || (ONLY_OURS.test(event.key) && !isInField)) {
    event.preventDefault();
  }
  const label = [...event.key].length === 1 ? event.key : null;
  listener.send({ KeyDown: { key, label, is_repeat: event.repeat } });
  // A Mac does not report a key that comes up while its command key is down.
  if (isCommand && event.metaKey) {
    listener.send({ KeyUp: key });
  }
}

function keyOf(listener: KeyListener, event: KeyboardEvent): string | undefined {
  // A Mac's command key does what Ctrl does elsewhere. A phone's keys have names, but no places.
  return listener.keyOf(event.code.replace("Meta", "Control") || event.key);
}

function sendModifiers(listener: Listener, event: KeyboardEvent): void {
  listener.send({ Modifiers: { shift: event.shiftKey, command: event.ctrlKey || event.metaKey } });
}
