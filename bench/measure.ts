import { spawnSync } from "node:child_process";

export interface Command {
  readonly name: string;
  readonly argv: readonly string[];
  readonly cwd: string;
  /** These are the expected exit codes. Any other code means that the command did not do its work. */
  readonly statuses: readonly number[];
}

export interface Measurement {
  readonly milliseconds: number;
  /** This is the peak memory. It is undefined when GNU time is not installed. */
  readonly mebibytes: number | undefined;
}

const GNU_TIME = ["/usr/bin/time", "gtime"].find(
  (time) => spawnSync(time, ["-f", "%M", "true"]).status === 0,
);

export function runOnce({ name, argv, cwd, statuses }: Command): Measurement {
  const [program = "", ...args] = GNU_TIME ? [GNU_TIME, "-f", "%M", ...argv] : argv;
  const start = performance.now();
  const { status, stderr } = spawnSync(program, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
  });
  const milliseconds = performance.now() - start;
  if (status === null || !statuses.includes(status))
    throw new Error(`${name} ended with ${status ?? "a signal"}:\n${stderr.slice(-2000)}`);
  const kibibytes = GNU_TIME ? Number(stderr.trimEnd().split("\n").at(-1)) : undefined;
  return { milliseconds, mebibytes: kibibytes && kibibytes / 1024 };
}

const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;

/**
 * Times the commands in alternation, so that noise affects all alike. An extra first round warms the
 * caches.
 */
export function measureInTurn(commands: readonly Command[], rounds: number): Measurement[] {
  const results = Array.from({ length: rounds + 1 }, () => commands.map(runOnce)).slice(1);
  return commands.map((_, index) => {
    const own = results.flatMap((round) => round[index] ?? []);
    return {
      milliseconds: median(own.map((each) => each.milliseconds)),
      mebibytes: GNU_TIME ? Math.max(...own.map((each) => each.mebibytes ?? 0)) : undefined,
    };
  });
}
