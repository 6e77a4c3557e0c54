import { quote } from "../../text/words.js";
import type { Variables } from "../environment.js";
import { GitError, type Git } from "./git.js";

/** A ref that may be the base. `origin` names the flag or variable that gave it, for error messages. */
interface Candidate {
  readonly ref: string;
  readonly origin: string;
}

export interface Base {
  /** This is the id of the merge base of HEAD and the base branch. */
  readonly commit: string;
  /** This is the base's name as messages show it, such as `origin/main`. */
  readonly name: string;
}

/** These functions read a file that may name the base branch. Each is called only if it is needed. */
interface ConfiguredBranches {
  readonly inGithubEvent: () => string | undefined;
  readonly inPint: () => Promise<string | undefined>;
}

/** GitLab fetches no branch for a merge request's pipeline, but its history has these commits. */
const COMMIT_VARIABLES = ["CI_MERGE_REQUEST_TARGET_BRANCH_SHA", "CI_MERGE_REQUEST_DIFF_BASE_SHA"];

/** GitHub, GitLab, Bitbucket, Jenkins, Azure and Buildkite name a pull request's target in these. */
const BRANCH_VARIABLES = [
  "GITHUB_BASE_REF",
  "CI_MERGE_REQUEST_TARGET_BRANCH_NAME",
  "BITBUCKET_PR_DESTINATION_BRANCH",
  "CHANGE_TARGET",
  "SYSTEM_PULLREQUEST_TARGETBRANCH",
  "BUILDKITE_PULL_REQUEST_BASE_BRANCH",
];

const DEEPEN =
  "this clone is shallow, so run `git fetch --unshallow`, or set `fetch-depth: 0` in GitHub Actions or `GIT_DEPTH: 0` in GitLab CI";

/** Finds the commit that `--changed` compares with, or throws a `GitError`. `given` is `--base`. */
export async function findBase(
  git: Git,
  given: string | undefined,
  variables: Variables,
  configured: ConfiguredBranches,
): Promise<Base> {
  // While a merge is under way, the working tree holds the other side's changes too.
  const heads = ["HEAD", "MERGE_HEAD"].flatMap((head) => git.commitOf(head) ?? []);
  if (heads.length === 0)
    throw new GitError("this branch has no commit yet; commit first, or leave out --changed");
  const remotes = git.remotes();
  const onRemotes = (branch: string): string[] =>
    remotes.map((remote) => `refs/remotes/${remote}/${branch.replace(/^refs\/heads\//, "")}`);

  const mergeBaseWith = ({ ref, origin }: Candidate, spellings: readonly string[]): Base => {
    const tip = spellings.map((spelling) => git.commitOf(spelling)).find(Boolean);
    const commit = tip && git.mergeBase(tip, heads);
    if (commit) return { commit, name: ref.replace(/^refs\/(?:heads|remotes)\//, "") };
    const base = `the base ${quote(ref)} (from ${origin})`;
    const problem = tip
      ? `${base} has no commit in common with HEAD`
      : `${base} is not in this repository; fetch it`;
    const advice = git.isShallow() ? `; ${DEEPEN}` : ", or name another with --base";
    throw new GitError(problem + advice);
  };

  if (given !== undefined)
    return mergeBaseWith({ ref: given, origin: "--base" }, [given, ...onRemotes(given)]);

  const commit = fromVariables(variables, COMMIT_VARIABLES);
  const branch = fromVariables(variables, BRANCH_VARIABLES);
  if (commit && (!branch || git.commitOf(commit.ref))) return mergeBaseWith(commit, [commit.ref]);

  // `GITHUB_BASE_REF` is unset for events such as `pull_request_review`, whose payload has the base.
  const fromEvent = (): Candidate | undefined => {
    const ref = configured.inGithubEvent();
    const isFetched = ref && onRemotes(ref).some((spelling) => git.commitOf(spelling));
    return isFetched ? { ref, origin: "GITHUB_EVENT_PATH" } : undefined;
  };
  const named =
    branch ??
    fromEvent() ??
    fromPint(await configured.inPint()) ??
    defaultBranch(git, variables, remotes);
  // The remote's branch comes first, since a local branch of that name may be stale or under review.
  if (named) return mergeBaseWith(named, [...onRemotes(named.ref), named.ref]);
  const advice = git.isShallow() ? `; ${DEEPEN}` : "";
  throw new GitError(
    `no base to compare with, since no remote has a default branch; name one, as in --base main${advice}`,
  );
}

function fromVariables(variables: Variables, names: readonly string[]): Candidate | undefined {
  const origin = names.find((name) => variables[name]);
  return origin === undefined ? undefined : { ref: variables[origin] ?? "", origin };
}

const fromPint = (ref: string | undefined): Candidate | undefined =>
  ref ? { ref, origin: "pint's ci block" } : undefined;

function defaultBranch(
  git: Git,
  variables: Variables,
  [remote]: readonly string[],
): Candidate | undefined {
  if (remote === undefined) return undefined;
  const origin = "the remote's default branch";
  // Only `git clone` records the default branch. CI systems use `git fetch`, so the usual names are
  // tried.
  const usual = ["main", "master"]
    .map((branch) => `refs/remotes/${remote}/${branch}`)
    .filter((ref) => git.commitOf(ref));
  const recorded = git.targetOf(`refs/remotes/${remote}/HEAD`);
  // In a clone of one branch, the remote's HEAD may be missing or lead nowhere.
  if (recorded && git.commitOf(recorded)) return { ref: recorded, origin };
  const [only] = usual.length === 1 ? usual : [];
  return (
    fromVariables(variables, ["CI_DEFAULT_BRANCH"]) ?? (only ? { ref: only, origin } : undefined)
  );
}
