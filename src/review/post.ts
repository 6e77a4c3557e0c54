import { join } from "node:path";
import { HostError } from "../io/hosts/pull-request.js";
import { readHostBlocks } from "../policies/pint/ci.js";
import { FileError, UsageError } from "../project/errors.js";
import { findRepositoryRoot, pathFromRoot } from "../project/files/repository-paths.js";
import { firstInPint } from "../project/lint/ci-settings.js";
import { digestOf, hostEntries } from "../project/lint/host-entries.js";
import type { Report } from "../project/lint/report.js";
import type { LintRequest } from "../project/lint/request.js";
import { count } from "../text/words.js";
import { findHosts, type Host } from "./find-hosts.js";
import { CommentUpdate, type Scope, type Tally } from "./update.js";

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
    for (const host of findHosts(blocks ?? {})) await postOn(host, report, call, reporter);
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
    const update = new CommentUpdate(pullRequest, scopeOf(report, call), host.maxComments, warn);
    const tally = await update.run(hostEntries(report));
    reporter.note(`${host.name} ${pullRequest.name}: ${describe(tally)}`);
  } catch (error) {
    if (error instanceof UsageError || error instanceof FileError) throw error;
    // Replies are assumed to match the API's reference, so a reply of another shape is caught here.
    const unexpected = new HostError(`a reply is not as its API describes (${String(error)})`);
    warn(error instanceof HostError ? error : unexpected);
  }
}

/** A run may retire comments only in the folders it was given, the files it read, and deleted files. */
function scopeOf({ files, paths: lintedPaths }: Report, { paths }: Call): Scope {
  const root = findRepositoryRoot(files) ?? files.realPathOf(".");
  const fromRoot = (list: readonly string[]): string[] =>
    list.flatMap((path) => pathFromRoot(files, root, path) ?? []);
  const folders = fromRoot(
    paths.filter((path) => files.exists(path) && !files.isFile(path)),
  ).sort();
  const linted = new Set(fromRoot(lintedPaths));
  return {
    summaryKey: digestOf(folders.length > 0 ? folders : fromRoot(["."])),
    covers: (path) =>
      linted.has(path) ||
      folders.some((folder) => folder === "" || path.startsWith(`${folder}/`)) ||
      !files.exists(join(root, path)),
  };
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
