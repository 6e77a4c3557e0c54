// Runs a real Prometheus on loopback, for the benchmark and the tests.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

export interface RunningServer {
  readonly origin: string;
  readonly stop: () => Promise<void>;
}

/** Polls `look` until it returns a truthy value, and returns that value. Throws after four minutes. */
export async function waitFor<T>(what: string, look: () => T): Promise<NonNullable<Awaited<T>>> {
  for (let tries = 0; tries < 2400; tries++) {
    const found = await look();
    if (found) return found;
    await setTimeout(100);
  }
  throw new Error(`waited in vain for ${what}`);
}

/** Writes historical samples, one OpenMetrics line each, for the server that will run in `cwd`. */
export function writePast(promtool: string, cwd: string, lines: readonly string[]): void {
  writeFileSync(join(cwd, "past.txt"), [...lines, "# EOF\n"].join("\n"));
  const command = ["tsdb", "create-blocks-from", "--max-block-duration=200h", "openmetrics"];
  execFileSync(promtool, [...command, "past.txt", "data"], { cwd, stdio: "pipe" });
}

/** Starts Prometheus on a free loopback port with its files in `cwd`, and waits until it is ready. */
export async function runServer(
  program: string,
  cwd: string,
  config: object = {},
  flags: readonly string[] = [],
): Promise<RunningServer> {
  writeFileSync(join(cwd, "config.yml"), JSON.stringify(config));
  const places = ["--config.file=config.yml", "--storage.tsdb.path=data"];
  const server = spawn(program, [...places, "--web.listen-address=127.0.0.1:0", ...flags], { cwd });
  const exited = once(server, "exit");
  process.once("exit", () => server.kill("SIGKILL"));
  let log = "";
  server.stderr.setEncoding("utf8").on("data", (chunk: string) => (log += chunk));
  const address = await waitFor("Prometheus to start", () => {
    if (server.exitCode !== null) throw new Error(log);
    const listening = /"Listening on".* address=(\S+)/.exec(log);
    return log.includes("Server is ready") ? listening?.[1] : undefined;
  });
  return {
    origin: `http://${address}`,
    async stop() {
      server.kill("SIGKILL");
      await exited;
    },
  };
}
