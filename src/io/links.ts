import PQueue from "p-queue";
import { ServerError, type FollowLink, type LinkRequest } from "../lint/live/api.js";
import { HttpClient, HttpError } from "./http.js";

const CONCURRENCY = 8;

/** Returns a function that fetches the HTTP status of a link, and requests each distinct link once. */
export function linkFollower(signal: AbortSignal): FollowLink {
  const queue = new PQueue({ concurrency: CONCURRENCY });
  const statuses = new Map<string, Promise<number>>();

  const follow = async ({ url, timeout, headers }: LinkRequest): Promise<number> => {
    const http = new HttpClient({ timeoutMs: timeout * 1000 });
    try {
      return (await http.send({ url, headers, signal })).status;
    } catch (error) {
      throw error instanceof HttpError ? new ServerError("unavailable", error.message) : error;
    } finally {
      await http.close();
    }
  };

  return (request) => {
    const key = JSON.stringify({ ...request, url: request.url.replace(/#.*/s, "") });
    const status = statuses.get(key) ?? queue.add(() => follow(request));
    statuses.set(key, status);
    return status;
  };
}
