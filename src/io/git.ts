import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { MAX_FILE_BYTES } from "../text/limits.js";
import { errorCode } from "./file-error.js";
import { GitError, type ChangedPath, type Git } from "../project/history/git.js";

interface Outcome {
  readonly status: number | null;
  readonly stdout: Buffer;
  readonly stderr: string;
}

/** These variables make git take no lock, fetch nothing for a partial clone, and answer in English. */
const GIT_SETTINGS = { GIT_OPTIONAL_LOCKS: "0", GIT_NO_LAZY_FETCH: "1", LC_ALL: "C" };

function runGit(cwd: string, args: readonly string[], input = ""): Outcome {
  const env = { ...process.env, ...GIT_SETTINGS };
  const result = spawnSync("git", args, { cwd, env, input, maxBuffer: Infinity });
  const code = errorCode(result.error);
  if (code === "ENOENT") throw new GitError("git was not found; install it, or add it to PATH");
  if (result.error && code !== "EPIPE") throw new GitError(`cannot run git (${code ?? ""})`);
  return { ...result, stderr: result.stderr.toString().trim().replace(/\s+/g, " ") };
}

const lineOf = ({ stdout }: Outcome): string => stdout.toString().replace(/\n$/, "");
const fieldsOf = ({ stdout }: Outcome): string[] => stdout.toString().split("\0").slice(0, -1);

/** Runs the `git` command. No file's path is ever an argument, so none can be taken for an option. */
export class GitCommand implements Git {
  private constructor(readonly root: string) {}

  /** Returns the repository that holds the current folder, or undefined if there is none. */
  static open(): Git | undefined {
    const outcome = runGit(".", ["rev-parse", "--show-toplevel"]);
    if (outcome.status === 0) return new GitCommand(realpathSync.native(lineOf(outcome)));
    if (/not a git repository|in a work tree/.test(outcome.stderr)) return undefined;
    throw new GitError(`git cannot read this repository: ${outcome.stderr}`);
  }

  commitOf(ref: string): string | undefined {
    if (ref.startsWith("-") || ref.startsWith("^")) return undefined;
    return this.ask("rev-parse", "--verify", "--quiet", `${ref}^{commit}`);
  }

  mergeBase(base: string, heads: readonly string[]): string | undefined {
    return this.ask("merge-base", base, ...heads);
  }

  isShallow(): boolean {
    return this.ask("rev-parse", "--is-shallow-repository") === "true";
  }

  remotes(): string[] {
    const names = this.ask("remote")?.split("\n").filter(Boolean) ?? [];
    return names.includes("origin") ? [...new Set(["origin", ...names])] : names;
  }

  targetOf(head: "HEAD" | `refs/${string}`): string | undefined {
    return this.ask("symbolic-ref", "--quiet", head);
  }

  trackedPaths(): string[] {
    return fieldsOf(this.run(["ls-files", "-z"]));
  }

  changesSince(commit: string): ChangedPath[] {
    const format = ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-ext-diff"];
    const fields = fieldsOf(this.run(["diff", ...format, commit, "--"]));
    const changes: ChangedPath[] = [];
    for (let index = 0; index < fields.length; index += 2) {
      const [modesAndIds = "", path = ""] = fields.slice(index, index + 2);
      const [oldMode, , oldBlob] = modesAndIds.split(" ");
      changes.push({ path, oldBlob: oldMode?.startsWith(":100") ? oldBlob : undefined });
    }
    return changes;
  }

  readBlobs(ids: readonly string[]): Map<string, Buffer> {
    const asLines = (list: readonly string[]): string => list.map((id) => `${id}\n`).join("");
    const headers = runGit(this.root, ["cat-file", "--batch-check"], asLines(ids));
    const sizes = [...lineOf(headers).matchAll(/^(\w+) blob (\d+)$/gm)];
    if (sizes.length < ids.length) {
      throw new GitError(
        "this clone lacks the base's version of a changed file; clone without --filter",
      );
    }
    const wanted = sizes
      .map(([, id = "", size]) => ({ id, size: Number(size) }))
      .filter(({ size }) => size <= MAX_FILE_BYTES);
    const { stdout } = this.run(["cat-file", "--batch"], asLines(wanted.map(({ id }) => id)));
    const blobs = new Map<string, Buffer>();
    let offset = 0;
    for (const { id, size } of wanted) {
      const start = stdout.indexOf("\n", offset) + 1;
      blobs.set(id, stdout.subarray(start, start + size));
      offset = start + size + 1;
    }
    return blobs;
  }

  /** Returns the one line that a git command prints, or undefined if the command fails. */
  private ask(...args: string[]): string | undefined {
    const outcome = runGit(this.root, args);
    return outcome.status === 0 ? lineOf(outcome) : undefined;
  }

  private run(args: readonly [string, ...string[]], input?: string): Outcome {
    const outcome = runGit(this.root, args, input);
    if (outcome.status !== 0) throw new GitError(`git ${args[0]} failed: ${outcome.stderr}`);
    return outcome;
  }
}
