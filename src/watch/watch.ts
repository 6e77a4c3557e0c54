import { setTimeout as sleep } from "node:timers/promises";
import { register } from "prom-client";
import { writePidfile } from "../io/pidfile.js";
import { serve, type Page } from "../io/serve.js";
import { Metrics } from "./metrics.js";
import { Rounds, type Lint } from "./rounds.js";
import { readWatchSettings, type WatchFlags } from "./settings.js";

/** Lints at each interval and serves the results as metrics, until SIGTERM or SIGINT arrives. */
export async function watch(
  args: WatchFlags,
  lint: Lint,
  onNote: (message: string) => void,
): Promise<void> {
  const { intervalMs, host, port, maxProblems } = readWatchSettings(args);
  const stopping = new AbortController();
  const { signal } = stopping;
  // Each listener runs only once, so a second signal ends the process immediately.
  for (const name of ["SIGTERM", "SIGINT"])
    process.once(name, () => {
      stopping.abort();
    });

  const metrics = new Metrics(maxProblems);
  const pages = new Map<string, Page>([
    ["/metrics", { type: register.contentType, read: () => register.metrics() }],
    ["/health", { type: "text/plain; charset=utf-8", read: () => "OK\n" }],
  ]);
  const listener = await serve(host, port, pages);
  let removePidfile: (() => void) | undefined;
  try {
    removePidfile = args.pidfile === undefined ? undefined : writePidfile(args.pidfile);
    onNote(`serving ${listener.origin}/metrics`);
    const rounds = new Rounds(lint, args, metrics, signal);
    while (!signal.aborted) {
      const next = performance.now() + intervalMs;
      await rounds.runNext();
      // The sleep rejects only when a signal aborts it, and the loop then ends.
      await sleep(Math.max(0, next - performance.now()), undefined, { signal }).catch(
        () => undefined,
      );
    }
  } finally {
    await listener.close();
    removePidfile?.();
  }
}
