import { GitCommand } from "../io/git.js";
import { HostError } from "../io/hosts/pull-request.js";
import { readHostBlocks } from "../policies/pint/ci.js";
import { FileError, UsageError } from "../project/errors.js";
import { GitError, type Git } from "../project/history/git.js";
import { firstInPint } from "../project/lint/ci-settings.js";
import { hostEntries } from "../project/lint/host-entries.js";
import type { Report } from "../project/lint/report.js";
import type { LintRequest } from "../project/lint/request.js";
import { count } from "../text/words.js";
import { stateOfCheckout } from "./checkout.js";
import { findHosts, type Host } from "./find-hosts.js";
import { scopeOf } from "./scope.js";
import { CommentUpdate, Superseded, type Tally } from "./update.js";

/** Receives the errors, warnings and notes that come up while the comments are posted. */
interface Reporter {
  fileError(error: FileError): void;
  warning(message: string): void;
  note(message: string): void;
}

type Call = Required<Pick<LintRequest, "paths" | "policy">>;

/**
 * Posts the findings on the pull request, and reports the outcome. A missing token or setting is
 * reported as an error and a failing host as a warning. Neither is thrown, so the findings keep
 * their exit code.
 */
export async function postComments(report: Report, call: Call, reporter: Reporter): Promise<void> {
  try {
    const blocks = firstInPint(report.files, call.policy, (text) =>
      readHostBlocks(text, process.env),
    );
    for (const host of findHosts(blocks ?? {}, report.files))
      await postOn(host, report, call, reporter);
  } catch (error) {
    if (error instanceof FileError) reporter.fileError(error);
    else if (error instanceof UsageError)
      reporter.fileError(new FileError("rulefmt", error.message));
    else throw error;
  }
}

async function postOn(host: Host, report: Report, call: Call, reporter: Reporter): Promise<void> {
  const warn = ({ message }: HostError): void => {
    reporter.warning(`could not comment on ${host.name}: ${message}`);
  };
  try {
    const pullRequest = await host.open((seconds) => {
      reporter.note(`waiting ${seconds}s for ${host.name}'s rate limit`);
    });
    if (!pullRequest) {
      reporter.note(`nothing was posted, since ${host.name} has no pull request for this run`);
      return;
    }
    const title = `${host.name} ${pullRequest.name}`;
    const lastCommit = pullRequest.lastCommit.slice(0, 12);
    const git = openGitIfPossible();
    const state = stateOfCheckout(pullRequest.lastCommit, host.job, git);
    if (state === "late") {
      reporter.note(
        `${title}: nothing was posted, since this job is for an older commit than ${lastCommit}`,
      );
    } else if (state === "unrelated") {
      reporter.warning(
        `${title}: nothing was posted, since the checkout is not its last commit ${lastCommit} or a merge of it; unless a newer job does so, check out that commit`,
      );
    } else {
      const scope = scopeOf(report, call.paths, git);
      const update = new CommentUpdate(pullRequest, scope, host.maxComments, warn);
      reporter.note(`${title}: ${describe(await update.run(hostEntries(report)))}`);
    }
  } catch (error) {
    if (error instanceof Superseded) {
      reporter.note(`stopped commenting on ${host.name}, since a newer commit was pushed`);
      return;
    }
    if (error instanceof UsageError || error instanceof FileError) throw error;
    // Replies are assumed to match the API's reference, so a reply of another shape is caught here.
    const unexpected = new HostError(`a reply is not as its API describes (${String(error)})`);
    warn(error instanceof HostError ? error : unexpected);
  }
}

/** Commenting also works where git is not installed, or refuses a folder that another user owns. */
function openGitIfPossible(): Git | undefined {
  try {
    return GitCommand.open();
  } catch (error) {
    if (error instanceof GitError) return undefined;
    throw error;
  }
}

function describe({ posted, kept, retired, inSummary }: Tally): string {
  const parts = [
    count(posted, "new comment"),
    kept > 0 && `${kept} already there`,
    retired > 0 && `${retired} removed or resolved`,
    inSummary > 0 && `${count(inSummary, "problem")} in the summary`,
  ];
  return parts.filter(Boolean).join(", ");
}
