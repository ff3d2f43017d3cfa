/** `skindepth studio`: serves the built page, and nothing else, on loopback. */
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { InputError, messageOf } from "../errors.ts";
import { packagePath } from "../host/package.ts";

const types: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".css": "text/css",
  ".json": "application/json",
  ".svg": "image/svg+xml",
};
const headers = {
  // With these two, workers may share memory.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "Cross-Origin-Resource-Policy": "same-origin",
  // For workers, which the page's own policy does not reach.
  "Content-Security-Policy": "connect-src 'self'; script-src 'self' 'wasm-unsafe-eval' blob:; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
  Vary: "Accept-Encoding",
};
/** Another site's name can be pointed at loopback, so the name is checked too. */
const ownHost = /^(?:localhost|127\.0\.0\.1)(?::\d+)?$/i;

/** Each file by its address. No address is ever turned into a path. */
function filesOf(folder: string): Map<string, string> {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((it) =>
    statSync(join(folder, it)).isFile(),
  );
  return new Map(names.map((it) => [`/${it.replaceAll("\\", "/")}`, join(folder, it)])).set(
    "/",
    join(folder, "index.html"),
  );
}

function responder(files: Map<string, string>) {
  const compressed = new Map<string, Uint8Array>();
  return ({ method, url = "", headers: asked }: IncomingMessage, response: ServerResponse): void => {
    const path = files.get(url.split("?")[0]);
    const status = !ownHost.test(asked.host ?? "")
      ? 403
      : method !== "GET" && method !== "HEAD"
        ? 405
        : path
          ? 200
          : 404;
    if (!path || status !== 200) {
      response.writeHead(status, headers).end();
      return;
    }
    const mayCompress = /\bgzip\b/.test(asked["accept-encoding"] ?? "");
    try {
      const body = mayCompress ? (compressed.get(path) ?? gzipSync(readFileSync(path))) : readFileSync(path);
      if (mayCompress) compressed.set(path, body);
      const about = {
        "Content-Type": types[extname(path)] ?? "text/plain; charset=utf-8",
        "Content-Length": body.length,
      };
      response.writeHead(200, { ...headers, ...about, ...(mayCompress && { "Content-Encoding": "gzip" }) }).end(body);
    } catch {
      // The package was built again while it was being served.
      response.writeHead(404, headers).end();
    }
  };
}

export async function studio({ port }: { port: number }): Promise<void> {
  const server = createServer(responder(filesOf(packagePath("dist", "browser"))));
  try {
    await once(server.listen(port, "127.0.0.1"), "listening");
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === "EADDRINUSE" ? "it is in use" : messageOf(error);
    throw new InputError(`Port ${port} cannot be used: ${cause}. Choose another with --port, or 0 for any.`);
  }
  const bound = server.address() as AddressInfo;
  console.log(`The studio is at http://${bound.address}:${bound.port}/ until you press Ctrl-C.`);
  await Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
}
