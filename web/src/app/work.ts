/** A person's work, kept in their own browser. */

import { del, get, set } from "idb-keyval";

export type FileSet = Map<string, Uint8Array>;

export interface Work {
  id: string;
  /** What was opened: one of its files, or a built-in scene. */
  file: string;
  /** What the editor holds, once that differs from the file. */
  text?: string;
  /** The last text that loaded. */
  goodText?: string;
  /** When it last changed, in milliseconds from 1970. */
  changed: number;
}

/** Texts go to `localStorage`, which has written them before a reload can come. Files need IndexedDB's room. */
const PREFIX = "armillary-work:";

export function newWork(file: string): Work {
  const [random = 0] = crypto.getRandomValues(new Uint32Array(1));
  return { id: random.toString(36), file, changed: Date.now() };
}

export function keepWork(work: Work): void {
  localStorage.setItem(PREFIX + work.id, JSON.stringify({ ...work, changed: Date.now() }));
}

export function keepFiles(work: Work, files: FileSet): Promise<void> {
  return set(PREFIX + work.id, files);
}

export function findWork(id: string): Work | undefined {
  const stored = localStorage.getItem(PREFIX + id);
  return stored === null ? undefined : (JSON.parse(stored) as Work);
}

export async function filesOf(work: Work): Promise<FileSet> {
  return (await get<FileSet>(PREFIX + work.id)) ?? new Map<string, Uint8Array>();
}

/** The latest first. */
export function allWork(): Work[] {
  const ids = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
  const works = ids.flatMap((key) => findWork(key.slice(PREFIX.length)) ?? []);
  return works.sort((one, other) => other.changed - one.changed);
}

export async function deleteWork(work: Work): Promise<void> {
  localStorage.removeItem(PREFIX + work.id);
  await del(PREFIX + work.id);
}

export const isRon = (file: string) => file.toLowerCase().endsWith(".ron");

/** The name that a file's scene has: its own, or for a model that of the scene around it. */
export const asRon = (file: string) => (isRon(file) ? file : `${file}.ron`);

/** Such as `arm.urdf` for `robots/arm.urdf`. */
export function nameOf(file: string): string {
  return file.replace(/^.*[/:]/, "");
}

/** A text file's contents. Windows programs may save UTF-16, which starts with a mark. */
export function textOf(bytes: Uint8Array = new Uint8Array()): string {
  const mark = `${bytes[0]} ${bytes[1]}`;
  const encoding = { "255 254": "utf-16le", "254 255": "utf-16be" }[mark] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}
