import type { IncomingHttpHeaders } from "node:http";
import { BlockList, isIP } from "node:net";
import type { Dispatcher } from "undici";
import { version } from "../generated/version.js";
import type { TlsSettings } from "../lint/live/server-settings.js";
import { errorCode } from "./file-error.js";

interface HttpSettings {
  /** This time limit covers a whole request, including its redirects and the body of the reply. */
  readonly timeoutMs: number;
  readonly tls?: TlsSettings | undefined;
}

export interface HttpRequest {
  /** A user name and a password in the URL are sent as basic authentication. */
  readonly url: string | URL;
  readonly method?: "GET" | "HEAD" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Any header may be a credential, so no header is sent after a redirect to another origin. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface HttpReply {
  readonly status: number;
  /** The names of the headers are in lower case. */
  readonly headers: Readonly<Record<string, string | undefined>>;
  readonly text: string;
}

/** The request got no usable reply. The error message never contains a credential. */
export class HttpError extends Error {
  constructor(
    message: string,
    readonly isTimeout = false,
  ) {
    super(message);
  }
}

/** Node fires a timer with a longer delay at once. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
const MAX_REPLY_MIB = 32;
const MAX_REDIRECTS = 5;
const REDIRECT_STATUSES = [301, 302, 303, 307, 308];

const MESSAGE_BY_ERROR_CODE: Readonly<Record<string, string>> = {
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was cut",
  UND_ERR_SOCKET: "the connection was cut",
  ENOTFOUND: "the host's name is not known",
  EAI_AGAIN: "the host's name could not be looked up",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "the network cannot be reached",
  UND_ERR_INVALID_ARG: "a header or the proxy's address is not valid",
  ERR_INVALID_URL: "the proxy's address is not valid",
};

/** Sends requests, through a proxy if `HTTP_PROXY` or `HTTPS_PROXY` is set and `NO_PROXY` allows. */
export class HttpClient {
  private direct: Dispatcher | undefined;
  private proxied: Dispatcher | undefined;

  constructor(private readonly settings: HttpSettings) {}

  /** Returns the reply whatever its status. Throws an `HttpError` if no usable reply arrives. */
  async send(request: HttpRequest): Promise<HttpReply> {
    const { timeoutMs } = this.settings;
    // The timer of `AbortSignal.timeout` would outlive the request, and pile up under `--watch`.
    const controller = new AbortController();
    const end = (): void => {
      controller.abort();
    };
    const timer = setTimeout(end, Math.min(timeoutMs, LONGEST_TIMER_MS));
    if (request.signal?.aborted) end();
    request.signal?.addEventListener("abort", end);
    try {
      return await this.follow({ ...request, signal: controller.signal });
    } catch (error) {
      if (error instanceof HttpError) throw error;
      const isTimeout = controller.signal.aborted && !request.signal?.aborted;
      if (isTimeout || errorCode(error) === "UND_ERR_CONNECT_TIMEOUT")
        throw new HttpError(`no reply within ${timeoutMs / 1000}s`, true);
      const reason =
        MESSAGE_BY_ERROR_CODE[errorCode(error) ?? ""] ?? (error as Error).message.trim();
      throw new HttpError(reason);
    } finally {
      clearTimeout(timer);
      request.signal?.removeEventListener("abort", end);
    }
  }

  /** Closes all connections. A short run need not call this: idle ones do not keep Node alive. */
  async close(): Promise<void> {
    await Promise.all([this.direct?.destroy(), this.proxied?.destroy()]);
  }

  private async follow(request: HttpRequest): Promise<HttpReply> {
    const { method = "GET" } = request;
    let url = parseAddress(request.url);
    let headers = { ...basicAuthentication(url), ...withLowerCaseNames(request.headers ?? {}) };
    for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
      const reply = await this.sendOnce(url, { ...request, headers });
      const { location } = reply.headers;
      // Following a 301, 302 or 303 turns a write into a GET, which would look like a success.
      const keepsMethod = method === "GET" || method === "HEAD" || reply.status >= 307;
      if (!REDIRECT_STATUSES.includes(reply.status) || !location || !keepsMethod) return reply;
      const next = parseAddress(location, url);
      if (next.origin !== url.origin) {
        if (request.body !== undefined)
          throw new HttpError(`it redirects to ${next.origin}; use that address`);
        headers = {};
      }
      url = next;
    }
    throw new HttpError(`it redirects more than ${MAX_REDIRECTS} times`);
  }

  private async sendOnce(url: URL, request: HttpRequest): Promise<HttpReply> {
    const { method = "GET", headers, body, signal } = request;
    const dispatcher = await this.dispatcherFor(url);
    const reply = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: { "user-agent": `rulefmt/${version}`, ...headers },
      body,
      signal,
    });
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of reply.body as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > MAX_REPLY_MIB * 2 ** 20)
        throw new HttpError(`the reply is over ${MAX_REPLY_MIB} MiB`);
      chunks.push(chunk);
    }
    return {
      status: reply.statusCode,
      headers: withLowerCaseNames(reply.headers),
      text: Buffer.concat(chunks).toString(),
    };
  }

  private async dispatcherFor(url: URL): Promise<Dispatcher> {
    const { Agent, EnvHttpProxyAgent } = (await import("undici")).default;
    const { serverName, skipVerify, ...certificates } = this.settings.tls ?? {};
    const connect = {
      ...certificates,
      ...(serverName && { servername: serverName }),
      ...(skipVerify && { rejectUnauthorized: false }),
      timeout: this.settings.timeoutMs,
    };
    const options = { connect, headersTimeout: 0, bodyTimeout: 0 };
    // As in programs written in Go, a request to a loopback address never goes through a proxy.
    if (isLoopback(url)) return (this.direct ??= new Agent(options));
    return (this.proxied ??= new EnvHttpProxyAgent({ ...options, proxyTunnel: false }));
  }
}

/** Returns a URL that is safe to print: its user name, password and query string are removed. */
export function shownAddress(address: string | URL): string {
  const url = URL.parse(String(address));
  return url?.host ? `${url.origin}${url.pathname.replace(/\/$/, "")}` : "an invalid address";
}

function parseAddress(address: string | URL, base?: URL): URL {
  const url = URL.parse(String(address), base?.href);
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new HttpError("the address must be a URL that starts with http:// or https://");
}

function basicAuthentication({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const pair = `${decodeURIComponent(username)}:${decodeURIComponent(password)}`;
  return { authorization: `Basic ${Buffer.from(pair).toString("base64")}` };
}

function withLowerCaseNames(headers: IncomingHttpHeaders): Record<string, string> {
  const entries = Object.entries(headers).map(
    ([name, value = ""]) => [name.toLowerCase(), [value].flat().join(", ")] as const,
  );
  return Object.fromEntries(entries);
}

const LOOPBACK = new BlockList();
LOOPBACK.addSubnet("127.0.0.0", 8);
LOOPBACK.addAddress("::1", "ipv6");

function isLoopback({ hostname }: URL): boolean {
  const address = hostname.replace(/^\[|\]$/g, "");
  const family = isIP(address);
  if (family === 0) return hostname === "localhost";
  return LOOPBACK.check(address, family === 4 ? "ipv4" : "ipv6");
}
