/** Reads what a person has dropped or chosen: files, folders and zips. Nothing leaves their machine. */

import { strToU8, unzipSync } from "fflate";
import { create } from "../dom";
import { problemOf } from "../engine/problem";
import type { FileSet } from "./work";

/** The engine's limit for one file. A browser has too little memory for more than that in all. */
const MOST_BYTES = 1 << 30;
/** Git's own files, and the folder that macOS adds to a zip. */
const CLUTTER = /(^|\/)(\.(?![./])|__MACOSX\/)/;

export type Found = [path: string, file: File][];

/** Opens the browser's own dialog. It gives nothing if the person cancels. */
export function chooseFiles(kind: "files" | "folder"): Promise<Found> {
  const input = create("input", { type: "file", multiple: "" });
  input.webkitdirectory = kind === "folder";
  return new Promise((resolve) => {
    const finish = () => resolve([...(input.files ?? [])].map((file) => [file.webkitRelativePath || file.name, file]));
    input.addEventListener("change", finish);
    input.addEventListener("cancel", finish);
    input.click();
  });
}

/** Call it within the `drop` event, after which the browser takes the items back. */
export async function droppedFiles(transfer: DataTransfer): Promise<Found> {
  const found = [...transfer.items].map(async (item): Promise<Found> => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    if (entry?.isDirectory) {
      return filesUnder(entry);
    }
    return file ? [[file.name, file]] : [];
  });
  return (await Promise.all(found)).flat();
}

async function filesUnder(entry: FileSystemEntry): Promise<Found> {
  const path = entry.fullPath.slice(1);
  if (CLUTTER.test(path)) {
    return [];
  }
  if (entry.isFile) {
    return [[path, await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))]];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const children: FileSystemEntry[] = [];
  // Each call gives only some of them.
  for (;;) {
    const more = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (more.length === 0) {
      return (await Promise.all(children.map(filesUnder))).flat();
    }
    children.push(...more);
  }
}

/** A zip is unpacked if it was given itself, and not found in a folder. */
export async function readFiles(found: Found): Promise<FileSet> {
  const files: FileSet = new Map();
  let total = 0;
  const count = (path: string, bytes: number) => {
    total += bytes;
    if (total > MOST_BYTES) {
      throw new RangeError(`${path}: with this, the files are more than the limit of 1 GiB in all`);
    }
  };
  for (const [path, file] of found.filter(([path]) => !CLUTTER.test(path))) {
    count(path, file.size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const entries = /^[^/]*\.zip$/i.test(path) ? unzip(path, bytes, count) : [[path, bytes] as const];
    // macOS keeps an accent apart from its letter, and the files that name a path do not.
    entries.forEach(([path, bytes]) => files.set(path.normalize("NFC"), bytes));
  }
  return files;
}

/** The path that an entry of a zip has. */
function pathOf(name: string): string {
  // Some tools on Windows write backslashes.
  const path = name.replaceAll("\\", "/");
  try {
    // macOS writes UTF-8 and does not say so, which has made each byte a character.
    return /^[\0-\xff]*$/.test(path) ? new TextDecoder("utf-8", { fatal: true }).decode(strToU8(path, true)) : path;
  } catch {
    return path;
  }
}

function unzip(zip: string, bytes: Uint8Array, count: (path: string, bytes: number) => void) {
  try {
    const entries = unzipSync(bytes, {
      filter({ name, originalSize }) {
        const isWanted = !pathOf(name).endsWith("/") && !CLUTTER.test(pathOf(name));
        count(`${zip}: ${name}`, isWanted ? originalSize : 0);
        return isWanted;
      },
    });
    return Object.entries(entries).map(([name, bytes]) => [pathOf(name), bytes] as const);
  } catch (cause) {
    throw cause instanceof RangeError ? cause : new Error(`${zip}: cannot unpack it: ${problemOf(cause).message}`);
  }
}
