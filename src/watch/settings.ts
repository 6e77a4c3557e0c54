import { parseDuration } from "../languages/promql/literals.js";
import type { LintSeverity } from "../lint/check.js";
import { UsageError } from "../project/errors.js";
import { asksServers, type LintRequest } from "../project/lint/request.js";
import { quote } from "../text/words.js";

/** The flags of `lint --watch`, as they were typed. */
export interface WatchFlags extends LintRequest {
  readonly interval: string | undefined;
  readonly listen: string | undefined;
  readonly maxProblems: string | undefined;
  readonly pidfile: string | undefined;
  readonly minSeverity: LintSeverity | undefined;
}

interface WatchSettings {
  readonly intervalMs: number;
  /** This is undefined to listen on all of the machine's addresses. */
  readonly host: string | undefined;
  readonly port: number;
  readonly maxProblems: number;
}

/** This is 24 days in seconds, since Node's timers cannot wait much longer. */
const LONGEST_INTERVAL = 24 * 86_400;

/** Throws a `UsageError` for flags that `--watch` cannot work with. */
export function readWatchSettings(args: WatchFlags): WatchSettings {
  const { interval = "10m", listen = "127.0.0.1:8080", maxProblems = "0", paths } = args;
  if (paths.includes("-")) throw new UsageError("--watch cannot read standard input");
  if (paths.length === 0 && !asksServers(args))
    throw new UsageError("--watch needs paths, or a server that names its rule files");

  const seconds = parseDuration(interval) ?? 0;
  if (seconds <= 0 || seconds > LONGEST_INTERVAL)
    throw new UsageError(`--interval takes a duration from 1ms to 24d, not ${quote(interval)}`);
  if (!/^\d+$/.test(maxProblems))
    throw new UsageError(`--max-problems takes a whole number, not ${quote(maxProblems)}`);
  const [, bracketed, plain, port] = /^(?:\[(.+)\]|([^:]+))?:(\d+)$/.exec(listen) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw new UsageError(`--listen takes an address such as 127.0.0.1:8080, not ${quote(listen)}`);
  return {
    intervalMs: seconds * 1000,
    host: bracketed ?? plain,
    port: Number(port),
    // As in pint, 0 means that there is no limit.
    maxProblems: Number(maxProblems) || Infinity,
  };
}
