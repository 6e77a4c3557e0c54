// These types describe a pull request in the same way for GitHub, GitLab and Bitbucket.

export interface PullRequest {
  /** This name is for messages, and is in the code host's own words, such as "pull request #12". */
  readonly name: string;
  /** This is the id of the pull request's last commit, as the code host first reported it to this run. */
  readonly lastCommit: string;
  /** Asks the code host again for the id of the last commit, which changes with each push. */
  readonly fetchLastCommit: () => Promise<string>;
  /** Returns the diff of each listed file that is changed. Paths are relative to the repository. */
  readonly diffsOf: (paths: ReadonlySet<string>) => Promise<FileDiff[]>;
  /** Returns the comments that the token's user wrote, leaving out replies. */
  readonly ownComments: () => Promise<Comment[]>;
  /** Returns the code fence tag for a suggestion of this many lines, or undefined if unsupported. */
  readonly suggestionTag: (lines: number) => string | undefined;
  readonly commentOn: (place: Place, body: string) => Promise<unknown>;
  readonly commentOnWhole: (body: string) => Promise<unknown>;
}

export interface FileDiff {
  readonly path: string;
  readonly oldPath: string;
  /** This list is empty when the code host finds the diff too large to show. */
  readonly hunks: readonly Hunk[];
}

/** A hunk holds the added and the unchanged lines of one section of a diff, in order. */
export type Hunk = readonly DiffLine[];

export interface DiffLine {
  /** The line number counts from 1, in the file as it is in the pull request's last commit. */
  readonly number: number;
  readonly text: string;
  readonly isAdded: boolean;
}

/** A line comment is attached to these lines. They lie in one hunk, and the last is an added line. */
export interface Place {
  readonly file: FileDiff;
  readonly firstLine: number;
  readonly lastLine: number;
}

export interface Comment {
  readonly body: string;
  /** The path is undefined for a comment on the whole pull request rather than on a line. */
  readonly path: string | undefined;
  /** A push has changed the comment's line, so the code host no longer shows it in the diff. */
  readonly isOutdated: boolean;
  readonly hasReplies: boolean;
  readonly edit: (body: string) => Promise<unknown>;
  /** Replaces the comment's text, and resolves its thread if the code host's API can do so. */
  readonly close: (body: string) => Promise<unknown>;
  readonly remove: () => Promise<unknown>;
}

/** These settings say how to reach a code host's API and how to authenticate. */
export interface Access {
  /** This is the base URL, to which the paths of the API are appended. */
  readonly address: string;
  readonly token: string;
  readonly timeoutMs: number;
  /** This callback is called before each wait for a rate limit to end. */
  readonly onWait: (seconds: number) => void;
}

/** The code host refused a request or was unreachable. The message never contains the token. */
export class HostError extends Error {
  constructor(
    message: string,
    /** The HTTP status is undefined if no usable reply came, or if a rate limit lasted too long. */
    readonly status?: number,
  ) {
    super(message);
  }
}
