/** Gamepads. A browser has no events for their buttons, so they are polled, but only while one is plugged in. */

import type { PadEvent } from "./events";

/** The W3C's standard layout. Buttons 6 and 7 are the triggers, which are axes to the engine. */
const BUTTONS = [
  ...["South", "East", "West", "North", "LeftBumper", "RightBumper", undefined, undefined],
  ...["Select", "Start", "LeftStick", "RightStick", "DPadUp", "DPadDown", "DPadLeft", "DPadRight", "Mode"],
];
const AXES: Record<string, (pad: Gamepad) => number> = {
  LeftStickX: (pad) => pad.axes[0] ?? 0,
  LeftStickY: (pad) => -(pad.axes[1] ?? 0),
  RightStickX: (pad) => pad.axes[2] ?? 0,
  RightStickY: (pad) => -(pad.axes[3] ?? 0),
  LeftTrigger: (pad) => pad.buttons[6]?.value ?? 0,
  RightTrigger: (pad) => pad.buttons[7]?.value ?? 0,
};
/** A stick at rest trembles within this, which must not keep a still scene drawing. The engine's dead zone is wider. */
const TREMBLE = 0.1;

export interface PadListener {
  sendPad(event: PadEvent): void;
}

/** What a listener has been told of one pad: the value of each button and axis. */
type Known = Map<string, number>;

/** `chooseListener` gives the scene that the pads steer just now, if any. */
export function listenToPads(chooseListener: () => PadListener | undefined): void {
  let listener: PadListener | undefined;
  const known = new Map<number, Known>();
  let isPolling = false;

  const poll = () => {
    const pads = connectedPads();
    const next = chooseListener();
    for (const index of known.keys()) {
      // A scene that loses the pads must not be left with a stick held over.
      if (next !== listener || !pads.some((pad) => pad.index === index)) {
        listener?.sendPad({ PadDisconnected: index });
        known.delete(index);
      }
    }
    listener = next;
    for (const pad of next ? pads : []) {
      if (!known.has(pad.index)) {
        next?.sendPad({ PadConnected: [pad.index, pad.id] });
      }
      const values = known.get(pad.index) ?? new Map<string, number>();
      known.set(pad.index, values);
      changesOf(pad, values).forEach((event) => next?.sendPad(event));
    }
    isPolling = pads.length > 0;
    if (isPolling) {
      requestAnimationFrame(poll);
    }
  };
  addEventListener("gamepadconnected", () => isPolling || poll());
  poll();
}

function connectedPads(): Gamepad[] {
  try {
    return navigator.getGamepads().filter((pad) => pad !== null);
  } catch {
    // A page that is not secure, or a frame without the permission, has none.
    return [];
  }
}

function changesOf(pad: Gamepad, known: Known): PadEvent[] {
  const isNew = (name: string, value: number) => {
    const last = known.get(name) ?? 0;
    known.set(name, value);
    return value !== last;
  };
  const events: PadEvent[] = [];
  BUTTONS.forEach((name, number) => {
    const isPressed = pad.buttons[number]?.pressed ?? false;
    if (name && isNew(name, Number(isPressed))) {
      events.push(isPressed ? { PadDown: [pad.index, name] } : { PadUp: [pad.index, name] });
    }
  });
  for (const [name, read] of Object.entries(AXES)) {
    const value = Math.abs(read(pad)) < TREMBLE ? 0 : read(pad);
    if (isNew(name, value)) {
      events.push({ PadMoved: [pad.index, name, value] });
    }
  }
  return events;
}
