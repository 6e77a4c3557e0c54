import type { CheckObserver } from "../../lint/check.js";
import type { Coverage } from "../../lint/coverage.js";
import type { Diagnostic } from "../../text/diagnostic.js";
import type { ChangeRequest } from "../history/change-request.js";
import type { Source } from "../snapshot.js";
import type { Listener, Selection } from "../sources.js";
import type { Unread } from "../unread-files.js";
import type { LintedFile } from "./linted-file.js";

/** Each field has the meaning of the flag of `rulefmt lint` with the same name. */
export interface LintRequest extends Selection, ChangeRequest {
  readonly enable?: readonly string[];
  readonly disable?: readonly string[];
  readonly enableRule?: readonly string[];
  readonly disableRule?: readonly string[];
  readonly requireOwner?: boolean;
  readonly online?: boolean;
  readonly prometheus?: readonly string[];
  readonly header?: readonly string[];
  readonly watch?: boolean;
  readonly verbose?: boolean;
  readonly fix?: boolean;
  /** With this set, the fixes are worked out, but the findings are those of the unfixed text. */
  readonly diff?: boolean;
}

export const asksServers = ({ online, prometheus = [] }: LintRequest): boolean =>
  !!online || prometheus.length > 0;

export interface LintListener extends Listener {
  /** This is called with each remark about the run as a whole, such as a check that could not run. */
  readonly onNote?: (message: string) => void;
  /** This is called for each file with its fixed text. `errors` are failures of the safety check. */
  readonly onFixed?: (
    source: Source,
    text: string,
    errors: readonly Diagnostic[],
  ) => Promise<void> | void;
  readonly onCheck?: CheckObserver;
  /** This is awaited before each file. If it resolves to false, the file is skipped. */
  readonly mayContinue?: () => Promise<boolean>;
}

/** Says how many rules or queries of one file were not checked, for one reason. */
export interface NotChecked {
  readonly path: string;
  readonly count: number;
  readonly reason: string;
}

export interface LintResult {
  /** With `changed`, these also include unchanged files, on which a change can cause findings. */
  readonly files: readonly LintedFile[];
  /** This counts the files that were linted, and the other files that have findings. */
  readonly fileCount: number;
  readonly coverage: Coverage;
  /** These are the unchecked rules of `coverage`, by file. */
  readonly uncheckedRules: readonly NotChecked[];
  readonly unread: Unread;
  /** Each line names checks that were asked for and could not run, with the reason. */
  readonly notRun: readonly string[];
  readonly editionAdvice: string | undefined;
  /** With `changed`, this says how many rules differ from which base. */
  readonly changes: { readonly rules: number; readonly baseName: string } | undefined;
}
