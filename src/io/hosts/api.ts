import { setTimeout } from "node:timers/promises";
import { HttpClient, HttpError, shownAddress, type HttpReply } from "../http.js";
import { parseJson } from "../json.js";
import { HostError, type Access } from "./pull-request.js";
import { isRateLimit, secondsNamedIn, USUAL_PACE, type Pace } from "./rate-limit.js";

type Method = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
type Query = Readonly<Record<string, string>>;

/** Seven tries, with waits that double from one second, outlast a per-minute rate limit. */
const MAX_TRIES = 7;
/** A run waits at most this many seconds in total for rate limits to end. */
const MAX_WAIT_SECONDS = 300;
const MAX_PAGES = 1000;
const TRANSIENT_STATUSES = [502, 503, 504];
const MAX_TRANSIENT_TRIES = 3;
const LONGEST_REASON = 300;

const ADVICE: Readonly<Record<number, string>> = {
  401: "; check that the token is valid, and may comment",
  403: "; check that the token may comment",
  404: "; check the address, the repository, and that the token may read it",
};

/** Calls a code host's REST API. Requests are sent one at a time, and wait out rate limits. */
export class Api {
  private readonly client: HttpClient;
  private waitedSeconds = 0;
  private writes = 0;

  constructor(
    private readonly access: Access,
    private readonly headers: Readonly<Record<string, string>>,
    private readonly pace: Pace = USUAL_PACE,
  ) {
    this.client = new HttpClient({ timeoutMs: access.timeoutMs });
  }

  async get<Reply>(path: string, query: Query = {}): Promise<Reply> {
    return (await this.getJson(path, query)).json as Reply;
  }

  /** Returns the items of all pages of a list, following the `Link` or `X-Next-Page` header. */
  async list<Item>(path: string, query: Query): Promise<Item[]> {
    return this.collect(path, query, (reply, page) => {
      const link = /<[^>?]*\?([^>]*)>; *rel="next"/.exec(reply.headers.link ?? "")?.[1];
      const number = reply.headers["x-next-page"];
      // Only the link's query string is used, so that the token is never sent to another address.
      const linked = link && Object.fromEntries(new URLSearchParams(link));
      return { items: page, next: linked || (number ? { ...query, page: number } : undefined) };
    });
  }

  /** Returns the items of all pages. `read` extracts a page's items and the next page's query. */
  async collect<Item>(
    path: string,
    first: Query,
    read: (reply: HttpReply, page: unknown) => { items: unknown; next: Query | undefined },
  ): Promise<Item[]> {
    const pages: Item[][] = [];
    let query: Query | undefined = first;
    while (query) {
      if (pages.length === MAX_PAGES) throw this.failure("GET", path, "the pages never end");
      const { reply, json } = await this.getJson(path, query);
      const { items, next } = read(reply, json);
      if (!Array.isArray(items)) throw this.failure("GET", path, "the reply is not a list");
      pages.push(items as Item[]);
      query = next;
    }
    return pages.flat();
  }

  /** Deletes a resource. It is no error if somebody else has just deleted the same resource. */
  remove(path: string): Promise<unknown> {
    return ignoringStatus([404], this.send("DELETE", path));
  }

  /** Sends a request, retrying after a rate limit. Throws a `HostError` unless it ends with a 2xx. */
  async send(method: Method, path: string, content?: object): Promise<HttpReply> {
    if (method !== "GET" && ++this.writes > this.pace.quickWrites) await setTimeout(1000);
    for (let tries = 1; ; tries++) {
      const reply = await this.sendOnce(method, path, content);
      const { status } = reply;
      if (status >= 200 && status < 300) return reply;
      const backOff = 2 ** (tries - 1);
      if (isRateLimit(reply)) {
        const seconds = secondsNamedIn(reply) ?? this.pace.firstWaitSeconds * backOff;
        this.waitedSeconds += seconds;
        if (tries === MAX_TRIES || this.waitedSeconds > MAX_WAIT_SECONDS)
          throw this.failure(method, path, `the rate limit holds for another ${seconds}s`);
        this.access.onWait(seconds);
        await setTimeout(seconds * 1000);
        continue;
      }
      // A write that seems to have failed may have worked, so only a GET is sent again.
      const mayRetry = method === "GET" && TRANSIENT_STATUSES.includes(status);
      if (!mayRetry || tries >= MAX_TRANSIENT_TRIES) {
        const reason = this.withoutToken(errorTextIn(reply.text)).slice(0, LONGEST_REASON);
        const problem = `status ${status}${reason && ` (${reason})`}${ADVICE[status] ?? ""}`;
        throw this.failure(method, path, problem, status);
      }
      await setTimeout(backOff * 1000);
    }
  }

  private async sendOnce(method: Method, path: string, content?: object): Promise<HttpReply> {
    try {
      return await this.client.send({
        url: this.access.address + path,
        method,
        headers: { ...this.headers, ...(content && { "content-type": "application/json" }) },
        body: content && JSON.stringify(content),
      });
    } catch (error) {
      throw error instanceof HttpError ? this.failure(method, path, error.message) : error;
    }
  }

  private async getJson(path: string, query: Query): Promise<{ reply: HttpReply; json: object }> {
    const search = new URLSearchParams(query).toString();
    const reply = await this.send("GET", search ? `${path}?${search}` : path);
    const json = parseJson(reply.text);
    if (typeof json === "object" && json !== null) return { reply, json };
    throw this.failure("GET", path, "the reply is not JSON; check the API's address");
  }

  private failure(method: Method, path: string, problem: string, status?: number): HostError {
    const address = shownAddress(this.access.address + path);
    return new HostError(this.withoutToken(`${method} ${address}: ${problem}`), status);
  }

  private withoutToken(text: string): string {
    return text.replaceAll(this.access.token, "***");
  }
}

/** Awaits a request, and returns undefined if the host refuses it with one of these statuses. */
export function ignoringStatus<T>(statuses: number[], request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof HostError && statuses.includes(error.status ?? 0)) return undefined;
    throw error;
  });
}

/** Extracts the error text from a JSON reply. Each code host nests that text differently. */
function errorTextIn(text: string): string {
  const stringsIn = (value: unknown): string[] => {
    if (typeof value === "string") return [value];
    return typeof value === "object" && value ? Object.values(value).flatMap(stringsIn) : [];
  };
  const { message, error, errors } = (parseJson(text) ?? {}) as Record<string, unknown>;
  const details = [errors]
    .flat()
    .map((each) => (each as { message?: unknown } | null)?.message ?? each);
  return stringsIn([message, error, details]).join("; ");
}
