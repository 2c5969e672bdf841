/** The ways into the studio: an address, a built-in scene, a new scene, and a person's own files. */

import { startEngine } from "../engine/engine";
import { problemOf } from "../engine/problem";
import { holdsAScene, textIn } from "../link";
import { type Found, readFiles } from "./drops";
import { filesToOpen } from "./main-file";
import type { Notices } from "./notices";
import type { Studio } from "./studio";
import { type FileSet, filesOf, findWork, isRon, newWork, type Work } from "./work";

const oneFile = (name: string, text: string): FileSet => new Map([[name, new TextEncoder().encode(text)]]);

const sceneAround = (model: string) => `Scene(
    environment: (intensity: 0.7),
    tone_map: Neutral,
    rig_shadows: true,
    ground: (),
    // Such as { "ur_description": "my-copy" }.
    packages: {},
    nodes: [
        // A xacro's arguments are written as { "ur_type": "ur5e" }.
        (model: ${JSON.stringify(model)}, arguments: {}),
    ],
)
`;

/** Whether the address names anything to open. If not, the first page shows. */
export function namesAScene(): boolean {
  const query = new URLSearchParams(location.search);
  return holdsAScene(location.hash) || ["scene", "work", "new"].some((name) => query.has(name));
}

export class Opener {
  /** The person's file that has just failed to open, and those that came with it. */
  refused?: { file: string; files: FileSet };

  constructor(
    private readonly studio: Studio,
    private readonly notices: Notices,
    /** Runs work that a button starts later. */
    private readonly attempt: (work: () => Promise<void>) => void,
  ) {}

  async followAddress(): Promise<void> {
    const query = new URLSearchParams(location.search);
    const id = query.get("work");
    this.refused = undefined;
    if (holdsAScene(location.hash)) {
      await this.studio.openForRepair(newWork("shared.ron"), oneFile("shared.ron", textIn(location.hash)), false);
    } else if (id !== null) {
      await this.openKept(id);
    } else if (query.has("new")) {
      const text = (await startEngine()).exports.starterScene();
      await this.studio.open(newWork("scene.ron"), oneFile("scene.ron", text), false);
    } else {
      await this.studio.open(newWork(query.get("scene") ?? ""), new Map(), false);
    }
  }

  async openFiles(found: Found): Promise<void> {
    const files = await readFiles(found);
    const [file] = filesToOpen(files);
    if (file === undefined) {
      throw new Error(
        "None of these files is a scene or a model: RON, URDF, xacro, MJCF, glTF, OBJ, STL, PLY or COLLADA.",
      );
    }
    await this.openAmong(file, files);
  }

  /** Opens one of a person's files as new work. If it is bad, the last scene stays. */
  async openAmong(file: string, files: FileSet): Promise<void> {
    this.refused = undefined;
    try {
      await this.studio.open(newWork(file), files, false);
      await this.studio.keep();
    } catch (error) {
      this.refused = { file, files };
      const repair = () => this.attempt(() => this.repair(file, files));
      this.notices.show([{ kind: "error", text: problemOf(error).message, action: ["Open it in the editor", repair] }]);
    }
  }

  /** A model gets a scene around it, in which a xacro can be given its arguments, and a package its folder. */
  private async repair(file: string, files: FileSet): Promise<void> {
    const scene = isRon(file) ? file : "placed.ron";
    const all = isRon(file) ? files : new Map([...files, ...oneFile(scene, sceneAround(file))]);
    this.refused = undefined;
    await this.studio.openForRepair(newWork(scene), all, false);
    await this.studio.keep();
  }

  private async openKept(id: string): Promise<void> {
    const work: Work | undefined = findWork(id);
    if (!work) {
      throw new Error("This work is not in this browser. To send a scene to someone, use Share.");
    }
    const files = await filesOf(work);
    try {
      await this.studio.open(work, files, true);
    } catch (error) {
      if (!isRon(work.file)) {
        throw error;
      }
      await this.studio.openForRepair(work, files, true);
    }
  }
}
