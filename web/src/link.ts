/** A link that holds a scene. The text is after the `#`, so no server ever sees it. */

import { deflateSync, Inflate, strFromU8, strToU8 } from "fflate";

const PREFIX = "#ron=";
/** A short link can unpack to a thousand times its size. */
const MOST_BYTES = 16 << 20;
/** It is unpacked so much at a time, so that the limit is noticed early. */
const CHUNK_BYTES = 4096;

/** `site` is the address of the first page. */
export function linkTo(text: string, site: URL): string {
  const packed = btoa(strFromU8(deflateSync(strToU8(text), { level: 9 }), true));
  const safe = packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(PREFIX + safe, site).href;
}

export function holdsAScene(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export function textIn(fragment: string): string {
  const parts: Uint8Array[] = [];
  let length = 0;
  try {
    const packed = strToU8(atob(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/")), true);
    const unpacker = new Inflate((part) => {
      parts.push(part);
      length += part.length;
    });
    for (let start = 0; start < packed.length && length <= MOST_BYTES; start += CHUNK_BYTES) {
      unpacker.push(packed.subarray(start, start + CHUNK_BYTES), start + CHUNK_BYTES >= packed.length);
    }
  } catch {
    throw new Error("This link is damaged. It may have been cut short on its way to you.");
  }
  if (length > MOST_BYTES) {
    throw new Error(`The scene in this link is larger than the limit of ${MOST_BYTES >> 20} MiB.`);
  }
  const decoder = new TextDecoder();
  return parts.map((part) => decoder.decode(part, { stream: true })).join("");
}
