import { version } from "../generated/version.js";
import { SYSTEM } from "../io/environment.js";
import { releaseSignals } from "../io/signals.js";
import { restoreEngine } from "../io/tune-engine.js";
import type { Cache } from "../project/cache.js";
import { Project } from "../project/project.js";
import { parseArguments } from "./arguments.js";
import { COMMANDS } from "./command-list.js";
import { Reporter, toFileError } from "./reporter.js";
import { EXIT, Terminal } from "./terminal.js";

/** These flags make a run depend on git, a server or a code host, so it does not use the cache. */
const UNCACHED_FLAGS = ["changed", "comment", "online", "prometheus", "watch", "init"];

async function openCache(args: object, build: string): Promise<Cache | undefined> {
  const isGiven = (flag: string): boolean => [Reflect.get(args, flag)].flat().some(Boolean);
  if (!isGiven("cache") || UNCACHED_FLAGS.some(isGiven)) return undefined;
  const store = (await import("../io/cache-store.js")).openCacheStore(build);
  return store && new (await import("../project/cache.js")).Cache(store);
}

/** Runs the command and returns its exit code. `build` is a digest of this code, for the cache. */
export async function main(argv: readonly string[], build: string): Promise<number> {
  const terminal = new Terminal();
  try {
    const { command, help, version: wantsVersion, args } = parseArguments(argv);
    if (help || wantsVersion) {
      const text = help ? await (await import("./help.js")).renderHelp(command) : version;
      terminal.result(`${text}\n`);
      return EXIT.done;
    }
    const cache = await openCache(args, build);
    const project = new Project(SYSTEM, { options: args.options, cache });
    return await COMMANDS[command].run(args, terminal, project);
  } catch (error) {
    new Reporter(terminal, true).fileError(toFileError(error));
    return EXIT.failed;
  } finally {
    await releaseSignals();
    restoreEngine();
  }
}
