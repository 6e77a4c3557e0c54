import { basename, dirname, relative, sep } from "node:path";
import type { LintSeverity } from "../lint/check.js";
import { prometheusUnanswered } from "../lint/checks/live/prometheus-unanswered.js";
import { yamlParse } from "../lint/checks/yaml-parse.js";
import type { FileError } from "../project/errors.js";
import type { LintedFile } from "../project/lint/linted-file.js";
import { fileOwnerOf, problemsIn, type Problem } from "./problems.js";

interface KnownFile {
  readonly text: string;
  readonly problems: readonly Problem[];
  readonly owner: string | undefined;
}

/** These failures kept a round from checking everything. */
export interface Failures {
  readonly errors: readonly FileError[];
  /** These are the titles of the servers that left a question unanswered. */
  readonly lostServers: ReadonlySet<string>;
  /** This is true if it is not known which files to lint, as when a server does not name its files. */
  readonly mayLackFiles: boolean;
}

/** Keeps each problem until a round has really checked it again, so that no failure resolves an alert. */
export class KnownProblems {
  private files = new Map<string, KnownFile>();
  /** These are the syntax errors of the latest round, in files whose earlier problems are kept. */
  private syntaxErrors: Problem[] = [];

  constructor(private readonly minSeverity: LintSeverity) {}

  get problems(): Problem[] {
    return [...this.syntaxErrors, ...[...this.files.values()].flatMap(({ problems }) => problems)];
  }

  get owners(): Map<string, string> {
    return new Map([...this.files].flatMap(([path, { owner }]) => (owner ? [[path, owner]] : [])));
  }

  update(linted: readonly LintedFile[], { errors, lostServers, mayLackFiles }: Failures): void {
    const earlier = this.files;
    const wasKeptOut = (path: string): boolean =>
      mayLackFiles || errors.some((error) => affects(error, path));
    this.files = new Map([...earlier].filter(([path]) => wasKeptOut(path)));
    this.syntaxErrors = [];
    for (const file of linted) {
      const { path, text } = file.source;
      const known = earlier.get(path);
      const problems = problemsIn(file, this.minSeverity);
      if (isUnreadable(file)) {
        this.syntaxErrors = this.syntaxErrors.concat(problems);
        if (known) this.files.set(path, known);
        continue;
      }
      const unconfirmed = known?.text === text ? unconfirmedIn(known, problems, lostServers) : [];
      const owner = fileOwnerOf(file.review);
      this.files.set(path, { text, problems: [...problems, ...unconfirmed], owner });
    }
  }
}

const isUnreadable = ({ review }: LintedFile): boolean =>
  review.rules.length === 0 && review.findings.some(({ code }) => code === yamlParse.name);

/** Tells whether an error is about the file, or about a folder, glob or configuration that covers it. */
function affects(error: FileError, path: string): boolean {
  const folderOfGlob = error.path.replace(/[^/]*[*?[{(].*$/, "");
  // A file such as `.rulefmt.yml` or `.editorconfig` holds the settings of its whole folder.
  const holdsSettings = /^\.(?:rulefmt\.yml|\w+)$/.test(basename(error.path));
  const scope = holdsSettings ? dirname(error.path) : folderOfGlob;
  return relative(scope, path).split(sep)[0] !== "..";
}

/** Returns the earlier problems that name a lost server, unless the check has reported the rule anew. */
function unconfirmedIn(
  known: KnownFile,
  current: readonly Problem[],
  lostServers: ReadonlySet<string>,
): Problem[] {
  const kept = [...lostServers].flatMap((title) => {
    const namesServer = ({ problem, reporter }: Problem): boolean =>
      title !== "" && problem.includes(title) && reporter !== prometheusUnanswered.name;
    const keyOf = ({ name, reporter }: Problem): string => `${reporter} ${name}`;
    const reported = new Set(current.filter(namesServer).map(keyOf));
    return known.problems.filter((each) => namesServer(each) && !reported.has(keyOf(each)));
  });
  return [...new Set(kept)];
}
