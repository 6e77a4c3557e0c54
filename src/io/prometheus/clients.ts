import { setMaxListeners } from "node:events";
import type { ConnectionSettings } from "../../lint/live/server-settings.js";
import type { Network } from "../../project/environment.js";
import { linkFollower } from "../links.js";
import { Answers, type LookUpObserver } from "./answers.js";
import { PrometheusClient } from "./client.js";
import { Connection, type RequestObserver } from "./connection.js";

export interface ClientObserver {
  readonly onRequest: RequestObserver;
  readonly onLookUp: LookUpObserver;
  /** This is called at the end of a run, with the number of answers that the run had cached. */
  readonly onClose: (answers: number) => void;
}

/** The Prometheus clients of one run of lint. They share its start time, and are closed with it. */
export class Clients implements Network {
  /** The time is rounded up, so that a range query includes the samples of this second. */
  private readonly now = Math.ceil(Date.now() / 1000);
  private readonly ending = new AbortController();
  readonly followLink = linkFollower(this.ending.signal);
  /** These are the titles of the servers that left a question unanswered. A discovery's server has "". */
  readonly lostServers = new Set<string>();
  private readonly opened: {
    connection: Connection;
    answers: Answers;
    observer?: ClientObserver | undefined;
  }[] = [];

  /** `--watch` passes `observerFor`, to count the requests to each server. */
  constructor(private readonly observerFor?: (serverName: string) => ClientObserver) {
    // Every request that waits listens to the signal.
    setMaxListeners(0, this.ending.signal);
  }

  /** This only prepares a client. Nothing is sent before its first query. */
  open(
    settings: ConnectionSettings & { title?: string },
    serverName?: string,
  ): ReturnType<Network["open"]> {
    const observer = serverName === undefined ? undefined : this.observerFor?.(serverName);
    const { signal } = this.ending;
    const connection = new Connection(settings, { signal, onRequest: observer?.onRequest });
    // A cache file would hide from `--watch` the changes that it is there to see.
    const cache = observer ? undefined : settings.cache;
    const answers = new Answers({ ...settings, cache }, observer?.onLookUp);
    const warnings = new Set<string>();
    this.opened.push({ connection, answers, observer });
    const onUnanswered = (): void => void this.lostServers.add(settings.title ?? "");
    const api = new PrometheusClient(connection, {
      now: this.now,
      answers,
      warnings,
      onUnanswered,
    });
    return { api, warnings };
  }

  readonly saveCaches = (): void => {
    for (const { answers } of this.opened) answers.save();
  };

  async close(): Promise<void> {
    this.ending.abort();
    for (const { connection, answers, observer } of this.opened.splice(0)) {
      await connection.close();
      observer?.onClose(answers.size);
    }
  }
}
