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

/** Git runs in this folder with these additional environment variables. */
interface Location {
  readonly cwd: string;
  readonly variables: NodeJS.ProcessEnv;
}

/**
 * These variables make git take no lock, fetch nothing for a partial clone, and answer in English.
 * An older git ignores `GIT_NO_LAZY_FETCH`, so the list of allowed protocols is emptied as well.
 */
const GIT_SETTINGS = {
  GIT_OPTIONAL_LOCKS: "0",
  GIT_NO_LAZY_FETCH: "1",
  GIT_ALLOW_PROTOCOL: "",
  LC_ALL: "C",
};

/**
 * Git sets these variables for a hook, and they hold only in the folder where the hook starts: with
 * `GIT_DIR` alone, git takes any current folder for the root. A hook's temporary index is not needed,
 * since the comparison is with the working tree.
 */
const WITHOUT_HOOK_VARIABLES = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_INDEX_FILE: undefined,
};

const RAW_FORMAT = ["--raw", "-z", "--no-abbrev", "--no-renames", "--no-ext-diff"];

function runGit({ cwd, variables }: Location, args: readonly string[], input = ""): Outcome {
  const env = { ...process.env, ...GIT_SETTINGS, ...WITHOUT_HOOK_VARIABLES, ...variables };
  const result = spawnSync("git", args, { cwd, env, input, maxBuffer: Infinity });
  const code = errorCode(result.error);
  if (code === "ENOENT") throw new GitError("git was not found; install it, or add it to PATH");
  if (result.error && code !== "EPIPE") throw new GitError(`cannot run git (${code ?? ""})`);
  return { ...result, stderr: result.stderr.toString().trim().replace(/\s+/g, " ") };
}

const lineOf = ({ stdout }: Outcome): string => stdout.toString().replace(/\n$/, "");
const fieldsOf = ({ stdout }: Outcome): string[] => stdout.toString().split("\0").slice(0, -1);

/** Parses the output of `git diff --raw -z`. */
function changesIn(outcome: Outcome): ChangedPath[] {
  const blobOf = (mode = "", id = ""): string | undefined =>
    mode.startsWith("100") && /[^0]/.test(id) ? id : undefined;
  const fields = fieldsOf(outcome);
  const changes: ChangedPath[] = [];
  for (let index = 0; index < fields.length; index += 2) {
    const [modesAndIds = "", path = ""] = fields.slice(index, index + 2);
    const [oldMode, newMode, oldId, newId] = modesAndIds.slice(1).split(" ");
    changes.push({ path, oldBlob: blobOf(oldMode, oldId), newBlob: blobOf(newMode, newId) });
  }
  return changes;
}

/** Asks git for the repository of the current folder. `problem` is git's message if there is none. */
function locate(
  variables: Location["variables"],
): { root: string; gitDir: string } | { problem: string } {
  const outcome = runGit({ cwd: ".", variables }, [
    "rev-parse",
    "--absolute-git-dir",
    "--show-toplevel",
  ]);
  if (outcome.status !== 0) return { problem: outcome.stderr };
  const [gitDir = "", root = ""] = lineOf(outcome).split("\n");
  return { root: realpathSync.native(root), gitDir: realpathSync.native(gitDir) };
}

/** Runs the `git` command. No file's path is ever an argument, so none can be taken for an option. */
export class GitCommand implements Git {
  private readonly location: Location;

  private constructor(
    readonly root: string,
    variables: Location["variables"] = {},
  ) {
    this.location = { cwd: root, variables };
  }

  /** Returns the repository that holds the current folder, or undefined if there is none. */
  static open(): Git | undefined {
    const found = locate({});
    const { GIT_DIR, GIT_WORK_TREE } = process.env;
    const named = GIT_DIR ? locate({ GIT_DIR, GIT_WORK_TREE }) : undefined;
    if (named && "root" in named) {
      // A user sets these variables for a repository that has no `.git` in its working tree.
      const isSeparate = "problem" in found || (GIT_WORK_TREE && named.gitDir !== found.gitDir);
      if (isSeparate)
        return new GitCommand(named.root, { GIT_DIR: named.gitDir, GIT_WORK_TREE: named.root });
    }
    if ("root" in found) return new GitCommand(found.root);
    if (/not a git repository|in a work tree/.test(found.problem)) return undefined;
    throw new GitError(`git cannot read this repository: ${found.problem}`);
  }

  commitOf(ref: string): string | undefined {
    if (ref.startsWith("-") || ref.startsWith("^")) return undefined;
    return this.ask("rev-parse", "--verify", "--quiet", `${ref}^{commit}`);
  }

  mergeBase(base: string, heads: readonly string[]): string | undefined {
    return this.ask("merge-base", base, ...heads);
  }

  parentsOf(commit: string): string[] {
    const [headers = ""] = (this.ask("cat-file", "commit", commit) ?? "").split("\n\n");
    return [...headers.matchAll(/^parent (\w+)$/gm)].map(([, id = ""]) => id);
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

  skippedPaths(): string[] {
    const tagged = fieldsOf(this.run(["ls-files", "-z", "-t"]));
    return tagged.filter((line) => line.startsWith("S ")).map((line) => line.slice(2));
  }

  sparsePatterns(): string[] {
    if (this.ask("config", "--bool", "core.sparseCheckout") !== "true") return [];
    return this.ask("sparse-checkout", "list")?.split("\n") ?? [];
  }

  changesSince(commit: string): ChangedPath[] {
    const direct = runGit(this.location, ["diff", ...RAW_FORMAT, commit, "--"]);
    if (direct.status === 0) return changesIn(direct);
    // Git reads the commit's version of a file that was touched on disk, and a blobless clone may
    // lack it. Comparing the commit with the index, and the index with the disk, needs no such blob.
    const staged = changesIn(this.run(["diff", ...RAW_FORMAT, "--cached", commit, "--"]));
    const unstaged = changesIn(this.run(["diff", ...RAW_FORMAT, "-0", "--"]));
    return [...new Map([...unstaged, ...staged].map((change) => [change.path, change])).values()];
  }

  readBlobs(ids: readonly string[]): Map<string, Buffer> {
    if (ids.length === 0) return new Map();
    const asLines = (list: readonly string[]): string => list.map((id) => `${id}\n`).join("");
    // `cat-file` gives up at a blob that a partial clone lacks, whereas `rev-list` can skip it.
    const skipMissing = ["--objects", "--missing=allow-any", "--ignore-missing", "--stdin"];
    const present = lineOf(this.run(["rev-list", ...skipMissing], asLines(ids))).match(/^\w+/gm);
    const headers = this.run(["cat-file", "--batch-check"], asLines(present ?? []));
    const sizes = [...lineOf(headers).matchAll(/^(\w+) blob (\d+)$/gm)];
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
    const outcome = runGit(this.location, args);
    return outcome.status === 0 ? lineOf(outcome) : undefined;
  }

  private run(args: readonly [string, ...string[]], input?: string): Outcome {
    const outcome = runGit(this.location, args, input);
    if (outcome.status !== 0) {
      const lacksObject = outcome.stderr.includes("promisor remote");
      const advice = lacksObject
        ? "; rulefmt fetches nothing, so clone with --filter=blob:none or no filter"
        : "";
      throw new GitError(`git ${args[0]} failed: ${outcome.stderr}${advice}`);
    }
    return outcome;
  }
}
