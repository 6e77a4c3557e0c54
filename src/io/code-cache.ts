// V8 can save the code that it has compiled, which makes the next start faster. Only the same Node
// can use that code. The build ships it beside the bundle, and any other Node saves its own in the
// user's cache folder.
import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { Script } from "node:vm";
import { CacheFolder } from "./cache-folder.js";

/** V8 compiles a function at its first call, so this many runs each add to the saved code. */
const LEARNING_RUNS = 4;

const CHECKSUM_BYTES = 4;

/**
 * Runs a CommonJS bundle that is wrapped in a function of `module`, `require` and `__filename`.
 * Its compiled code is stored by `build`, the bundle's digest, and by `use`, such as "lint".
 * Call `saveCompiledCode` when the work is done.
 */
export function loadScript(
  filename: string,
  { build, use, require }: { build: string; use: string; require: (name: string) => unknown },
): { exports: unknown; saveCompiledCode: () => void } {
  const name = `${use}-${build}-${nameOfNode()}`;
  const shippedPath = join(dirname(filename), "compiled", name);
  const shipped = attempt(() => readIfIntact(shippedPath, name));
  const folder = shipped ? undefined : userCacheFolder();
  // V8 refuses code that was compiled under other flags, so the flags are part of the key.
  const key = JSON.stringify([name, process.execArgv, process.env.NODE_OPTIONS]);
  // The first byte of a cache entry counts the runs that have added to its code.
  const saved = folder?.read(key);
  // scripts/bundle.js writes the bundle in ASCII, so it can be decoded as Latin-1, which is quicker.
  const source = readFileSync(filename, "latin1");
  const script = new Script(source, { filename, cachedData: shipped ?? saved?.subarray(1) });
  const runs = script.cachedDataRejected ? 0 : (saved?.[0] ?? 0);

  const saveCompiledCode = (): void => {
    if (process.env.RULEFMT_SHIP_COMPILED_CODE) {
      const code = script.createCachedData();
      mkdirSync(dirname(shippedPath), { recursive: true });
      writeFileSync(shippedPath, Buffer.concat([checksum(name, code), code]));
    } else if (folder && runs < LEARNING_RUNS) {
      folder.create();
      if (isPrivate(folder.path))
        folder.write(key, () => Buffer.concat([Buffer.of(runs + 1), script.createCachedData()]));
    }
  };
  const module = { exports: {} };
  (script.runInThisContext() as (...args: unknown[]) => void)(module, require, filename);
  return { exports: module.exports, saveCompiledCode };
}

/** Returns a file's compiled code if its checksum matches. Damaged code would crash V8. */
function readIfIntact(path: string, name: string): Buffer | undefined {
  const bytes = readFileSync(path);
  const code = bytes.subarray(CHECKSUM_BYTES);
  return checksum(name, code).equals(bytes.subarray(0, CHECKSUM_BYTES)) ? code : undefined;
}

/** Returns a CRC-32 of the name and the code. SHA-256 would add twice as much to every start. */
function checksum(name: string, code: Buffer): Buffer {
  const { crc32 } = process.getBuiltinModule("node:zlib");
  return Buffer.from(Uint32Array.of(crc32(code, crc32(name))).buffer);
}

/** Identifies the Node binary. Its size tells apart builds of one version, which V8 cannot do. */
function nameOfNode(): string {
  const { version, platform, arch, execPath } = process;
  return [version, platform, arch, attempt(() => statSync(execPath).size)].join("-");
}

/** Returns the user's cache folder, unless another user could put code there for us to run. */
function userCacheFolder(): CacheFolder | undefined {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME, NODE_DISABLE_COMPILE_CACHE } = process.env;
  const candidates = [XDG_CACHE_HOME, LOCALAPPDATA, HOME && join(HOME, ".cache")];
  const parent = candidates.find((path) => path && isAbsolute(path));
  if (!parent || NODE_DISABLE_COMPILE_CACHE) return undefined;
  const path = join(parent, "rulefmt");
  // Under sudo, HOME can still name the home of the user who ran sudo.
  const nearest = [path, parent, dirname(parent)].find((each) => attempt(() => statSync(each)));
  const isSafe = nearest === path ? isPrivate(path) : nearest && isOwn(nearest);
  return isSafe ? new CacheFolder(path) : undefined;
}

/** Returns whether the current user owns the path. On Windows, which has no user ids, it is true. */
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
