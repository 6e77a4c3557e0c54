// What rulefmt needs of a pull request, whichever host has it.

export interface PullRequest {
  /** As the host calls it, such as "pull request #12". */
  readonly name: string;
  /** The diffs of those of these files that the pull request changes. Paths count from the root. */
  readonly diffsOf: (paths: ReadonlySet<string>) => Promise<FileDiff[]>;
  /** The comments of the token's user that start a thread. */
  readonly ownComments: () => Promise<Comment[]>;
  /** What follows the backticks of a suggestion for this many lines. None if the host has no such. */
  readonly suggestionTag: (lines: number) => string | undefined;
  readonly commentOn: (place: Place, body: string) => Promise<unknown>;
  readonly commentOnWhole: (body: string) => Promise<unknown>;
}

export interface FileDiff {
  readonly path: string;
  readonly oldPath: string;
  /** Empty where the host finds the diff too large to show. */
  readonly hunks: readonly Hunk[];
}

/** The added and the unchanged lines of a hunk, in order. */
export type Hunk = readonly DiffLine[];

export interface DiffLine {
  /** From 1, in the pull request's last commit. */
  readonly number: number;
  readonly text: string;
  readonly isAdded: boolean;
}

/** Lines of one hunk. The last is an added line. */
export interface Place {
  readonly file: FileDiff;
  readonly firstLine: number;
  readonly lastLine: number;
}

export interface Comment {
  readonly body: string;
  /** Undefined for a comment on the pull request as a whole. */
  readonly path: string | undefined;
  readonly hasReplies: boolean;
  readonly edit: (body: string) => Promise<unknown>;
  /** Edits it, and resolves its thread if the host can. */
  readonly close: (body: string) => Promise<unknown>;
  readonly remove: () => Promise<unknown>;
}

/** Where a host is, and how to ask it. */
export interface Access {
  /** The address to which the API's paths are appended. */
  readonly address: string;
  readonly token: string;
  readonly timeoutMs: number;
  /** Is told before a wait for a rate limit. */
  readonly onWait: (seconds: number) => void;
}

/** The host refused a request, or could not be asked. The message never holds the token. */
export class HostError extends Error {
  constructor(
    message: string,
    /** Undefined without a reply, and for a rate limit that outlasts our patience. */
    readonly status?: number,
  ) {
    super(message);
  }
}
