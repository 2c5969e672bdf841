/** Giving work to others: as a link, or as a download. */

import { zipSync } from "fflate";
import { download } from "../dom";
import { linkTo } from "../link";
import type { Notice, Notices } from "./notices";
import type { Studio } from "./studio";
import { asRon, nameOf } from "./work";

/** Mail and chat programs are known to cut longer links. */
const LONG_LINK = 8000;

/** The path that the editor's text has among the work's files. */
function scenePath(file: string): string {
  return asRon(file.startsWith("built-in:") ? nameOf(file) : file);
}

function hasOtherFiles({ work, files }: Studio): boolean {
  return [...files.keys()].some((path) => path !== scenePath(work?.file ?? ""));
}

export async function share(studio: Studio, notices: Notices): Promise<void> {
  const link = linkTo(studio.text, new URL(location.pathname, location.href));
  const said: Notice[] = [];
  try {
    await navigator.clipboard.writeText(link);
    said.push({ kind: "news", text: "The link is on your clipboard. It holds the whole scene." });
  } catch {
    said.push({ kind: "news", text: `Copy this link. It holds the whole scene.\n${link}` });
  }
  if (hasOtherFiles(studio)) {
    said.push({
      kind: "warning",
      text: "The link holds the text, but not your models and textures. Download has all.",
    });
  } else if (link.length > LONG_LINK) {
    said.push({ kind: "warning", text: `It has ${link.length} characters, and some programs cut such a link short.` });
  }
  notices.show(said);
}

/** A RON file, or a zip if the scene comes with other files. */
export function downloadWork(studio: Studio): void {
  const path = scenePath(studio.work?.file ?? "scene");
  if (!hasOtherFiles(studio)) {
    return download(nameOf(path), studio.text, "text/plain");
  }
  const files = { ...Object.fromEntries(studio.files), [path]: new TextEncoder().encode(studio.text) };
  const zip = zipSync(files, { level: 1 });
  download(nameOf(path).replace(/\.ron$/i, ".zip"), zip, "application/zip");
}
