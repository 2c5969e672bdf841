/** The mouse, a pen, and the wheel. */

import { type Listener, type MouseButton, pointAt } from "./events";

/** By their bits in `PointerEvent.buttons`. Back and forward are left to the browser. */
const BUTTONS: [bit: number, name: MouseButton][] = [
  [1, "Left"],
  [2, "Right"],
  [4, "Middle"],
];
/** How much of a wheel's delta makes a notch, for each `deltaMode`: pixels, lines and pages. */
const NOTCH = [100, 3, 1];
/** A pinch on a touchpad comes as a wheel with Ctrl, in steps smaller than this. */
const LARGEST_PINCH = 40;
const PINCH_NOTCH = 15;

export function listenToMouse(listener: Listener): void {
  const { canvas } = listener;
  let held = 0;

  // A second button that goes down is reported as a move, so each event is compared with the last.
  const follow = (event: PointerEvent) => {
    if (event.pointerType === "touch") {
      return;
    }
    pointAt(listener, event);
    // A drag that began elsewhere on the page is not ours.
    const buttons = held !== 0 || event.type === "pointerdown" ? event.buttons : 0;
    if (event.type === "pointerdown") {
      canvas.setPointerCapture(event.pointerId);
      listener.isActive = true;
      listener.send({ Touching: false });
    }
    for (const [bit, name] of BUTTONS.filter(([bit]) => (buttons ^ held) & bit)) {
      listener.send(buttons & bit ? { MouseDown: name } : { MouseUp: name });
    }
    held = buttons;
  };
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const) {
    canvas.addEventListener(type, follow);
  }

  canvas.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch") {
      listener.isActive = false;
      listener.send("PointerLeft");
    }
  });
  // The right button has a menu of ours, and the middle one pans and must not start the browser's own scrolling.
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("mousedown", (event) => {
    if (event.button === 1) {
      event.preventDefault();
    }
  });
  canvas.addEventListener("wheel", (event) => turnWheel(listener, event), { passive: false });
}

function turnWheel(listener: Listener, event: WheelEvent): void {
  const isPinch =
    event.ctrlKey && event.deltaMode === WheelEvent.DOM_DELTA_PIXEL && Math.abs(event.deltaY) < LARGEST_PINCH;
  const zoomsThePage = (event.ctrlKey || event.metaKey) && !isPinch;
  if (!listener.isActive || zoomsThePage) {
    return;
  }
  event.preventDefault();
  const notch = isPinch ? PINCH_NOTCH : (NOTCH[event.deltaMode] ?? 1);
  pointAt(listener, event);
  listener.send({ Wheel: [-event.deltaX / notch, -event.deltaY / notch] });
}
