/** The script for anyone's page. It defines `<armillary-scene>`, and the global `armillary`. */

import { ArmillaryScene } from "./element/scene-element";
import { Renderer } from "./engine/picture";
import { SceneError } from "./engine/problem";

// If a page includes the script twice, the first copy's engine is the one in use.
if (!("armillary" in window) || window.armillary instanceof Element) {
  Object.assign(window, { armillary: { ArmillaryScene, Renderer, SceneError } });
}
