import type { FileError } from "../../io/file-error.js";
import type { ClientObserver, Clients } from "../../io/prometheus/clients.js";
import type { CheckObserver } from "../../lint/check.js";
import type { LintedFile } from "../../project/lint/linted-file.js";

/** How `--watch` takes part in one run of lint. */
export interface Watcher {
  /** The watcher closes them, also in the middle of the run. */
  readonly clients: Clients;
  readonly observerFor: (server: string) => ClientObserver;
  readonly onCheck: CheckObserver;
  readonly onResult: (files: readonly LintedFile[], failures: Iterable<FileError>) => void;
  /** Lets requests and signals in between two files. False when the run is to end. */
  readonly pause: () => Promise<boolean>;
}
