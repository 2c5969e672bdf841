/** A plain web server for the tests and the benchmark. It adds no header that the site might come to rely on. */

import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import sirv from "sirv";

/** Serves each folder under its prefix, on a free port. Returns the server and its origin. */
export async function host(folders: Record<string, string>): Promise<[Server, string]> {
  const mounts = Object.entries(folders).map(([prefix, folder]) => ({ prefix, serve: sirv(folder, { dev: true }) }));
  const server = createServer((request, response) => {
    const mount = mounts.find(({ prefix }) => request.url?.startsWith(`${prefix}/`));
    if (mount) {
      request.url = request.url?.slice(mount.prefix.length);
      mount.serve(request, response);
    } else {
      response.writeHead(404).end();
    }
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  return [server, `http://127.0.0.1:${(server.address() as AddressInfo).port}`];
}
