import { HostError, type Comment, type PullRequest } from "../io/hosts/pull-request.js";
import { SEVERITIES } from "../lint/check.js";
import type { HostEntry } from "../project/lint/host-entries.js";
import { commentPlanner } from "./plan.js";
import type { Scope } from "./scope.js";
import { closedText, markOf, summaryText } from "./text.js";

/** A commit was pushed while the comments were updated, so they now belong to that commit's job. */
export class Superseded extends Error {}

export interface Tally {
  posted: number;
  kept: number;
  retired: number;
  inSummary: number;
}

/** These HTTP statuses mean that one comment was refused. Any other failure ends the posting. */
const REFUSALS = [400, 404, 409, 422, 500];
/** A token that may post comments may still get status 403 when it resolves a thread. */
const REFUSALS_TO_RETIRE = [...REFUSALS, 403];

/** Rate limits can stretch an update to minutes, so the last commit is checked again this often. */
const RECHECK_MS = 1000;

const rankOf = ({ severity }: HostEntry): number =>
  (SEVERITIES as readonly string[]).indexOf(severity);

/** Posts, edits and removes rulefmt's comments to match the findings, or throws a `HostError`. */
export class CommentUpdate {
  private readonly tally: Tally = { posted: 0, kept: 0, retired: 0, inSummary: 0 };
  private nextCheckAt = 0;

  constructor(
    private readonly pullRequest: PullRequest,
    private readonly scope: Scope,
    private readonly maxComments: number,
    private readonly onRefusal: (error: HostError) => void,
  ) {}

  async run(entries: readonly HostEntry[]): Promise<Tally> {
    const { pullRequest, scope } = this;
    const diffs = await pullRequest.diffsOf(new Set(entries.map(({ path }) => path)));
    const own = await pullRequest.ownComments();
    const onLines = own.filter(({ body }) => markOf(body)?.kind === "finding");
    const summaries = own.filter(({ body }) => markOf(body)?.key === scope.summaryKey);

    const plan = commentPlanner(pullRequest, diffs);
    const gravestFirst = entries.toSorted((a, b) => rankOf(b) - rankOf(a));
    const wanted = gravestFirst.map((entry) => ({ entry, comment: plan(entry) }));
    const standing = await this.retireOthers(
      onLines.filter(scope.covers),
      new Set(wanted.map(({ comment }) => comment?.key)),
    );

    let room = this.maxComments - standing.size;
    const rest: HostEntry[] = [];
    for (const { entry, comment } of wanted) {
      const earlier = comment && standing.get(comment.key);
      if (earlier) {
        await this.reword(earlier, comment.body);
        this.tally.kept++;
      } else if (comment && room > 0) {
        // A refused comment counts too, so that a host is not sent one bad request after another.
        room--;
        await this.stopIfSuperseded();
        const request = pullRequest.commentOn(comment.place, comment.body);
        if (await this.unlessRefused(request)) this.tally.posted++;
        else rest.push(entry);
      } else {
        rest.push(entry);
      }
    }
    await this.updateSummary(summaries, rest);
    return this.tally;
  }

  /** Keeps the first comment for each wanted key that is not outdated, and retires all the others. */
  private async retireOthers(
    comments: readonly Comment[],
    keys: ReadonlySet<string | undefined>,
  ): Promise<Map<string | undefined, Comment>> {
    const standing = new Map<string | undefined, Comment>();
    for (const comment of comments) {
      const key = markOf(comment.body)?.key;
      if (keys.has(key) && !standing.has(key) && !comment.isOutdated) standing.set(key, comment);
      else await this.retire(comment);
    }
    return standing;
  }

  private async updateSummary(
    summaries: readonly Comment[],
    entries: readonly HostEntry[],
  ): Promise<void> {
    const [kept] = entries.length > 0 ? summaries : [];
    for (const summary of summaries) if (summary !== kept) await this.retire(summary);
    if (entries.length === 0) return;
    const body = summaryText(entries, this.scope.summaryKey);
    if (kept) {
      await this.reword(kept, body);
    } else {
      await this.stopIfSuperseded();
      await this.pullRequest.commentOnWhole(body);
    }
    this.tally.inSummary = entries.length;
  }

  private async reword(comment: Comment, body: string): Promise<void> {
    const isSame = comment.body.replaceAll("\r\n", "\n").trim() === body;
    if (isSame) return;
    await this.stopIfSuperseded();
    await this.unlessRefused(comment.edit(body));
  }

  /** Deletes an obsolete comment, or closes it if it has replies that would lose their context. */
  private async retire(comment: Comment): Promise<void> {
    await this.stopIfSuperseded();
    const request = comment.hasReplies ? comment.close(closedText(comment.body)) : comment.remove();
    if (await this.unlessRefused(request, REFUSALS_TO_RETIRE)) this.tally.retired++;
  }

  /** This runs before each write, since the comments that were read may be those of a newer job. */
  private async stopIfSuperseded(): Promise<void> {
    if (Date.now() < this.nextCheckAt) return;
    const { lastCommit, fetchLastCommit } = this.pullRequest;
    if ((await fetchLastCommit()) !== lastCommit) throw new Superseded();
    this.nextCheckAt = Date.now() + RECHECK_MS;
  }

  private async unlessRefused(request: Promise<unknown>, refusals = REFUSALS): Promise<boolean> {
    try {
      await request;
      return true;
    } catch (error) {
      if (!(error instanceof HostError) || !refusals.includes(error.status ?? 0)) throw error;
      this.onRefusal(error);
      return false;
    }
  }
}
