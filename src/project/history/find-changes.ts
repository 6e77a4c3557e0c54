import type { RequestContext } from "../context.js";
import { findBase } from "./base.js";
import { Changes } from "./changes.js";
import { GitError } from "./git.js";

export interface ChangeRequest {
  /** With this set, the request is only about what differs from the merge base. */
  readonly changed?: boolean;
  /** This is the branch or commit to compare with. The default comes from CI or from the remote. */
  readonly base?: string | undefined;
  /** These are the paths of pint's and promruval's configurations. pint's can name the base. */
  readonly policy?: readonly string[];
}

/** Returns undefined unless the request is for changed files. Throws a `GitError` with advice. */
export async function findChanges(
  { snapshot: { files }, environment }: RequestContext,
  { changed, base, policy = [] }: ChangeRequest,
): Promise<Changes | undefined> {
  if (!changed) return undefined;
  const git = await environment.openGit();
  if (!git) {
    throw new GitError(
      "--changed needs a git repository, and this folder is in none; run it in a clone, or leave out --changed",
    );
  }
  const { variables } = environment;
  const readConfigured = async (): Promise<string | undefined> =>
    (await import("../lint/ci-settings.js")).readConfiguredBase(files, variables, policy);
  return new Changes(files, git, await findBase(git, base, variables, readConfigured));
}
