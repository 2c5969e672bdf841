/** The engine's `ViewerEvent`, in the form that serde reads. */

export type MouseButton = "Left" | "Middle" | "Right";

export type PadEvent =
  | { PadConnected: [pad: number, name: string] }
  | { PadDisconnected: number }
  | { PadDown: [pad: number, button: string] }
  | { PadUp: [pad: number, button: string] }
  | { PadMoved: [pad: number, axis: string, value: number] };

export type ViewerEvent =
  | { KeyDown: { key: string; label: string | null; is_repeat: boolean } }
  | { KeyUp: string }
  | { Text: string }
  | { Modifiers: { shift: boolean; command: boolean } }
  | { MouseDown: MouseButton }
  | { MouseUp: MouseButton }
  | { PointerMoved: [x: number, y: number] }
  | "PointerLeft"
  | { Wheel: [left: number, away: number] }
  | { Focus: boolean }
  | { Touching: boolean }
  | { Pad: PadEvent };

/** What the devices need of a scene. */
export interface Listener {
  readonly canvas: HTMLCanvasElement;
  /** Whether the wheel and every touch are the scene's. Until then they scroll the page. */
  isActive: boolean;
  send(event: ViewerEvent): void;
}

export interface Place {
  clientX: number;
  clientY: number;
}

/** Moves the viewer's pointer to a place on the page. */
export function pointAt(listener: Listener, place: Place): void {
  const { canvas } = listener;
  const box = canvas.getBoundingClientRect();
  const x = ((place.clientX - box.left) * canvas.width) / box.width;
  const y = ((place.clientY - box.top) * canvas.height) / box.height;
  if (Number.isFinite(x + y)) {
    listener.send({ PointerMoved: [x, y] });
  }
}
