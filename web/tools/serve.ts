/** Serves a folder to this machine alone. Usage: serve.ts FOLDER PORT. */

import { createServer } from "node:http";
import sirv from "sirv";

const [folder, port] = process.argv.slice(2);
if (!folder || !/^\d{1,5}$/.test(port ?? "") || Number(port) > 0xffff) {
  console.error(`The port must be a number up to 65535, and is "${port ?? ""}".`);
  process.exit(2);
}

const server = createServer(sirv(folder, { dev: true }));
server.on("error", (cause) => {
  console.error(`Cannot serve on port ${port}: ${cause.message}. To choose another, run: scripts/web serve PORT`);
  process.exit(1);
});
server.listen(Number(port), "127.0.0.1", () =>
  console.log(`Open http://localhost:${port}/ in a browser. Ctrl+C stops it.`),
);
