import { once } from "node:events";
import { createServer, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { FileError } from "../project/errors.js";
import { errorCode } from "./file-error.js";

export interface Page {
  readonly type: string;
  readonly read: () => Promise<string> | string;
}

export interface Listener {
  /** This is the server's URL. If port 0 was requested, it has the port that the system chose. */
  readonly origin: string;
  readonly close: () => Promise<void>;
}

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use",
  EACCES: "permission denied",
  EADDRNOTAVAIL: "this machine has no such address",
  ENOTFOUND: "the host's name is not known",
};

const PLAIN_TEXT = "text/plain; charset=utf-8";

/** Serves pages by their paths. Throws a `FileError` if the address cannot be used. */
export async function serve(
  host: string | undefined,
  port: number,
  pages: ReadonlyMap<string, Page>,
): Promise<Listener> {
  const server = createServer(({ url = "", method }, response) => {
    const page = pages.get(url.replace(/\?.*/s, ""));
    if (!page) send(response, 404, PLAIN_TEXT, `Try ${[...pages.keys()].join(" or ")}\n`);
    else if (method === "GET" || method === "HEAD") void sendPage(response, page);
    else send(response.setHeader("allow", "GET, HEAD"), 405, PLAIN_TEXT, "Use GET\n");
  });
  try {
    await once(server.listen({ host, port }), "listening");
  } catch (error) {
    const reason = REASONS[errorCode(error) ?? ""] ?? (error as Error).message;
    throw new FileError("rulefmt", `cannot listen on ${host ?? ""}:${port}: ${reason}`);
  }
  const bound = server.address() as AddressInfo;
  const address = bound.family === "IPv6" ? `[${bound.address}]` : bound.address;
  return {
    origin: `http://${address}:${bound.port}`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}

async function sendPage(response: ServerResponse, { type, read }: Page): Promise<void> {
  try {
    send(response, 200, type, await read());
  } catch (error) {
    send(response, 500, PLAIN_TEXT, `${String(error)}\n`);
  }
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { "content-type": type }).end(body);
}
