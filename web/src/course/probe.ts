/** Reads the matrices that a figure's scene is drawn with. */

import type { CameraMatrices, Trace } from "#engine";
import type { ArmillaryScene } from "../element/scene-element";
import { type Matrix, type Vector, xyz } from "./geometry";

/** Pixels are counted in a picture of this size, however large the figure is on the page. */
export const WIDTH = 600;
export const HEIGHT = 400;

export class Probe {
  constructor(private readonly scene: ArmillaryScene) {}

  world(node: string): Matrix {
    return [...this.scene.use((viewer) => viewer.worldMatrix(node))];
  }

  local(node: string): Matrix {
    return [...this.scene.use((viewer) => viewer.localMatrix(node))];
  }

  poseIn(node: string, frame: string): Matrix {
    return [...this.scene.use((viewer) => viewer.poseIn(node, frame))];
  }

  camera(name = "camera"): CameraMatrices {
    return this.scene.use((viewer) => viewer.cameraMatrices(name, WIDTH, HEIGHT));
  }

  trace(node: string, point: Vector): Trace {
    return this.scene.use((viewer) => viewer.trace(node, Float64Array.from(xyz(point)), "camera", WIDTH, HEIGHT));
  }
}
