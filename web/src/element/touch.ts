/**
 * Fingers, as the mouse that the viewer knows.
 *
 * A tap is a click, a drag is the left button's, and a long press is a right click. Two fingers pan and zoom.
 */

import { type Listener, type MouseButton, type Place, pointAt } from "./events";

/** A finger that has moved less than this many CSS pixels is still tapping. */
const TAP_SLACK = 8;
/** A second tap this near the first, and this soon, counts as in the very same place. */
const DOUBLE_TAP_SLACK = 24;
const DOUBLE_TAP_MILLISECONDS = 400;
const LONG_PRESS_MILLISECONDS = 550;
/** A notch of the wheel takes the camera 15% of the way to what it points at. */
const ZOOM_OF_A_NOTCH = 1 / 0.85;

const distance = (one: Place, other: Place) => Math.hypot(one.clientX - other.clientX, one.clientY - other.clientY);
const middle = (one: Place, other: Place): Place => ({
  clientX: (one.clientX + other.clientX) / 2,
  clientY: (one.clientY + other.clientY) / 2,
});

export function listenToTouch(listener: Listener): void {
  const gesture = new Gesture(listener);
  const handlers = {
    pointerdown: (event: PointerEvent) => gesture.touch(event),
    pointermove: (event: PointerEvent) => gesture.move(event),
    pointerup: (event: PointerEvent) => gesture.lift(event, true),
    // The browser has taken the finger, to scroll the page.
    pointercancel: (event: PointerEvent) => gesture.lift(event, false),
  };
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"] as const) {
    listener.canvas.addEventListener(type, (event) => event.pointerType === "touch" && handlers[type](event));
  }
}

class Gesture {
  private readonly fingers = new Map<number, Place>();
  /** Where the only finger went down, while it is not yet known what it will do. */
  private undecided?: Place;
  private held?: MouseButton;
  private longPress?: number;
  private lastTap?: { place: Place; time: number };

  constructor(private readonly listener: Listener) {}

  touch(event: PointerEvent): void {
    this.listener.send({ Touching: true });
    this.fingers.set(event.pointerId, event);
    this.letGo();
    const [first, second] = this.fingers.values();
    if (first && second) {
      this.press("Middle", middle(first, second));
      return;
    }
    this.undecided = event;
    this.longPress = window.setTimeout(() => this.click("Right", event), LONG_PRESS_MILLISECONDS);
  }

  move(event: PointerEvent): void {
    if (!this.fingers.has(event.pointerId)) {
      return;
    }
    const [wasFirst, wasSecond] = this.fingers.values();
    this.fingers.set(event.pointerId, event);
    const [first, second] = this.fingers.values();
    if (first && second && wasFirst && wasSecond) {
      pointAt(this.listener, middle(first, second));
      const notches = Math.log(distance(first, second) / distance(wasFirst, wasSecond)) / Math.log(ZOOM_OF_A_NOTCH);
      if (Number.isFinite(notches)) {
        this.listener.send({ Wheel: [0, notches] });
      }
      return;
    }
    if (this.undecided && distance(this.undecided, event) > TAP_SLACK) {
      this.press("Left", this.undecided);
    }
    if (this.held) {
      pointAt(this.listener, event);
    }
  }

  lift(event: PointerEvent, isDeliberate: boolean): void {
    this.fingers.delete(event.pointerId);
    if (this.undecided && isDeliberate) {
      this.tap(this.undecided, event.timeStamp);
    }
    this.letGo();
    this.listener.send("PointerLeft");
  }

  private tap(place: Place, time: number): void {
    const last = this.lastTap;
    const isSecond =
      last && time - last.time < DOUBLE_TAP_MILLISECONDS && distance(last.place, place) < DOUBLE_TAP_SLACK;
    this.lastTap = { place, time };
    this.listener.isActive = true;
    this.click("Left", isSecond ? last.place : place);
  }

  private click(button: MouseButton, place: Place): void {
    this.press(button, place);
    this.letGo();
  }

  private press(button: MouseButton, place: Place): void {
    this.letGo();
    this.held = button;
    pointAt(this.listener, place);
    this.listener.send({ MouseDown: button });
  }

  private letGo(): void {
    clearTimeout(this.longPress);
    this.undecided = undefined;
    if (this.held) {
      this.listener.send({ MouseUp: this.held });
      this.held = undefined;
    }
  }
}
