/** Which of many files a person most likely wants to see. */

import { type FileSet, isRon, nameOf, textOf } from "./work";

/** The earlier a kind stands, the more likely it is to place the later ones. */
const KINDS = [/\.ron$/i, /\.urdf$/i, /\.(xml|mjcf)$/i, /\.xacro$/i, /\.(gltf|glb)$/i, /\.(obj|dae|stl|ply)$/i];
const XML = /\.(urdf|xml|mjcf|xacro)$/i;
const ROBOT = /<(robot|mujoco)[\s>]/;
/** A xacro with no name for its robot mostly holds only macros. */
const NAMED_ROBOT = /<robot[^>]*\sname\s*=|<mujoco[\s>]/;
const INCLUDE = /<(?:xacro:)?include\s[^>]*file(?:name)?\s*=\s*["']([^"']+)|model:\s*"([^"]+)/g;

/** Those that can be opened, the likeliest first. A lone file is always tried, so that the engine says what is wrong. */
export function filesToOpen(files: FileSet): string[] {
  if (files.size === 1) {
    return [...files.keys()];
  }
  const texts = new Map<string, string>();
  for (const [path, bytes] of files) {
    if (XML.test(path) || isRon(path)) {
      texts.set(path, textOf(bytes));
    }
  }
  const includes = [...texts.values()].flatMap((text) => [...text.matchAll(INCLUDE)]);
  const included = new Set(includes.map((match) => nameOf(match[1] ?? match[2] ?? "")));

  const kindOf = (path: string) => KINDS.findIndex((kind) => kind.test(path));
  // Most XML files in a ROS package are manifests and launch files.
  const canOpen = (path: string) => kindOf(path) >= 0 && (!/\.xml$/i.test(path) || ROBOT.test(texts.get(path) ?? ""));
  const doubtsAbout = (path: string) => [
    kindOf(path),
    Number(included.has(nameOf(path))),
    Number(XML.test(path) && !NAMED_ROBOT.test(texts.get(path) ?? "")),
    path.split("/").length,
    // MuJoCo's own collection calls each robot's main file so.
    Number(!nameOf(path).startsWith("scene.")),
    path.length,
  ];
  const ranked = [...files.keys()].filter(canOpen).map((path) => ({ path, doubts: doubtsAbout(path) }));
  ranked.sort((one, other) => {
    const differences = one.doubts.map((doubt, index) => doubt - (other.doubts[index] ?? 0));
    return differences.find(Boolean) ?? one.path.localeCompare(other.path);
  });
  return ranked.map(({ path }) => path);
}
