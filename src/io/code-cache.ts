import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { Script } from "node:vm";
import { CacheFolder } from "./cache-folder.js";

// V8 can save the code that it has compiled, but only the same Node can use it. The build saves it
// beside the bundle. Any other Node saves its own in the user's cache folder.

/** V8 compiles a function when it is first called, so the first runs each add what they have used. */
const LEARNING_RUNS = 4;

interface Loading {
  /** A digest of the script. V8 itself compares only its length. */
  readonly build: string;
  readonly use: string;
  readonly require: (name: string) => unknown;
}

export interface LoadedScript {
  readonly exports: unknown;
  /** To be called when the work is done. */
  readonly saveCompiledCode: () => void;
}

/** Runs a CommonJS bundle that is wrapped in a function of `module`, `require` and `__filename`. */
export function loadScript(filename: string, { build, use, require }: Loading): LoadedScript {
  const { script, saveCompiledCode } = compile(filename, `${use}-${build}-${nameOfNode()}`);
  const module = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, require, filename);
  return { exports: module.exports, saveCompiledCode };
}

function compile(filename: string, name: string): { script: Script; saveCompiledCode: () => void } {
  // scripts/bundle.js sees to it that the script is ASCII, which is much quicker to decode.
  const source = readFileSync(filename, "latin1");
  const shippedPath = join(dirname(filename), "compiled", name);
  const shipped = attempt(() => readFileSync(shippedPath));
  const folder = shipped ? undefined : usersFolder();
  // V8 also refuses code that was compiled under other flags.
  const key = JSON.stringify([name, process.execArgv, process.env.NODE_OPTIONS]);
  const saved = folder?.read(key);
  const script = new Script(source, { filename, cachedData: shipped ?? saved?.subarray(1) });
  const runs = script.cachedDataRejected ? 0 : (saved?.[0] ?? 0);

  const saveCompiledCode = (): void => {
    if (process.env.RULEFMT_SHIP_COMPILED_CODE) {
      mkdirSync(dirname(shippedPath), { recursive: true });
      writeFileSync(shippedPath, script.createCachedData());
    } else if (folder && runs < LEARNING_RUNS) {
      folder.create();
      if (isPrivate(folder.path))
        folder.write(key, () => Buffer.concat([Buffer.of(runs + 1), script.createCachedData()]));
    }
  };
  return { script, saveCompiledCode };
}

/** Two builds of one version can differ in ways that V8 does not check, and they differ in size. */
function nameOfNode(): string {
  const { version, platform, arch, execPath } = process;
  return [version, platform, arch, attempt(() => statSync(execPath).size)].join("-");
}

/** What is in it will be run, so nobody else may be able to write there. */
function usersFolder(): CacheFolder | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME, NODE_DISABLE_COMPILE_CACHE } = process.env;
  const parent = [XDG_CACHE_HOME, LOCALAPPDATA, HOME && join(HOME, ".cache")].find(
    (path) => path && isAbsolute(path),
  );
  if (!parent || NODE_DISABLE_COMPILE_CACHE) return undefined;
  const path = join(parent, "rulefmt");
  // Under sudo, HOME can still be the other user's.
  const nearest = [path, parent, dirname(parent)].find((each) => attempt(() => statSync(each)));
  return nearest && isOwn(nearest) && (nearest !== path || isPrivate(path))
    ? new CacheFolder(path)
    : undefined;
}

/** Windows has neither owners nor modes of this kind. */
const isOwn = (path: string): boolean =>
  !process.geteuid || attempt(() => statSync(path).uid) === process.geteuid();

const isPrivate = (path: string): boolean =>
  !process.geteuid || (isOwn(path) && attempt(() => statSync(path).mode & 0o022) === 0);

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
