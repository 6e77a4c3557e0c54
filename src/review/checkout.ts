import type { Git } from "../project/history/git.js";

/** Describes what the CI system says about the commit for which it started this job. */
export interface Job {
  /** This was the pull request's last commit when the job was started. */
  readonly headCommit?: string | undefined;
  /** CI built this commit from `headCommit`. In a GitLab merge train it can be a squashed copy. */
  readonly builtCommit?: string | undefined;
  /** This is true if the job's default checkout is not the pull request, as in `pull_request_target`. */
  readonly startsOnBase?: boolean;
}

/**
 * A `current` checkout holds the pull request's last commit. A `late` job was started for an earlier
 * commit. Any other checkout, such as that of the base branch, is `unrelated`.
 */
export type CheckoutState = "current" | "late" | "unrelated";

/** Only a `current` checkout may change comments, since other findings are not the pull request's. */
export function stateOfCheckout(lastCommit: string, job: Job, git: Git | undefined): CheckoutState {
  const checkedOut = git?.commitOf("HEAD");
  if (git && checkedOut && isCommitOrItsMerge(git, checkedOut, lastCommit)) return "current";
  if (job.headCommit && job.headCommit !== lastCommit) return "late";
  // A job can get its files as an archive, and then only the CI system's variables can tell.
  if (!git || !checkedOut) return job.startsOnBase ? "unrelated" : "current";
  if (!job.headCommit) return "unrelated";
  // An earlier step of the job may have made a commit of its own, for example after formatting.
  const isDescendant = git.mergeBase(lastCommit, [checkedOut]) === lastCommit;
  return isDescendant || checkedOut === job.builtCommit ? "current" : "unrelated";
}

/** GitHub and GitLab merge the pull request into the base, and Jenkins merges the other way round. */
function isCommitOrItsMerge(git: Git, checkedOut: string, commit: string): boolean {
  if (checkedOut === commit || git.commitOf("MERGE_HEAD") === commit) return true;
  const parents = git.parentsOf(checkedOut);
  return parents.length > 1 && parents.includes(commit);
}
