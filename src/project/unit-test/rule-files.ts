import { dirname, relative } from "node:path";
import { aFewOf, quote } from "../../text/words.js";
import type { Remark } from "../../unit-test/remark.js";
import { findRules, type FoundRules } from "../../unit-test/rules/find.js";
import type { Suite } from "../../unit-test/suite/model.js";
import { FileError } from "../errors.js";
import { matchAsGo } from "../files/go-glob.js";
import { withSlashes } from "../files/paths.js";
import type { Snapshot } from "../snapshot.js";
import { Namesakes } from "./namesakes.js";

export interface NamedRules {
  readonly files: readonly FoundRules[];
  readonly warnings: readonly Remark[];
  /** This holds one message for each entry of `rule_files` that matches no file. */
  readonly missing: readonly string[];
}

/** Reads the rule files that suites name under `rule_files`. Each file is read only once. */
export class RuleFiles {
  private readonly known = new Map<string, FoundRules>();
  private readonly namesakes: Namesakes;

  constructor(private readonly snapshot: Snapshot) {
    this.namesakes = new Namesakes(snapshot.files);
  }

  /** Throws a `FileError` if the file cannot be read. */
  read(path: string): FoundRules {
    const { files, configs } = this.snapshot;
    const identity = files.identityOf(path);
    const { dialect } = configs.settingsFor(path).options;
    const rules = this.known.get(identity) ?? findRules(files.read(path), dialect);
    this.known.set(identity, rules);
    return rules;
  }

  /** A rule file that cannot be read is returned as an error at the entry of `rule_files` that names it. */
  namedBy({ file, ruleFiles }: Suite): NamedRules {
    const files = new Set<FoundRules>();
    const warnings: Remark[] = [];
    const missing: string[] = [];
    for (const entry of ruleFiles) {
      const about = (message: string): Remark => ({ file, at: entry, message });
      const unreadable = (message: string): FoundRules => {
        return { file, parts: [], errors: [about(message)], warnings: [] };
      };
      const paths = matchAsGo(this.snapshot.files, entry.value, dirname(file.path));
      if (!paths) files.add(unreadable('this pattern is malformed; check its "[" and "]"'));
      if (paths?.length === 0) {
        const message = this.describeMissing(entry.value, dirname(file.path));
        missing.push(message);
        warnings.push(about(message));
      }
      const matches = (paths ?? []).map((path) => {
        try {
          return this.read(path);
        } catch (error) {
          if (!(error instanceof FileError)) throw error;
          return unreadable(`${path}: ${error.message}`);
        }
      });
      if (matches.length > 0 && matches.every(isEmpty))
        warnings.push(about(`${quote(entry.value)} holds no rules`));
      for (const match of matches) files.add(match);
    }
    return {
      files: [...files],
      warnings: [...warnings, ...[...files].flatMap((each) => each.warnings)],
      missing,
    };
  }

  private describeMissing(entry: string, suiteFolder: string): string {
    const { files } = this.snapshot;
    const problem = `no file matches ${quote(entry)}`;
    const namesakes = this.namesakes.of(entry);
    const [first] = namesakes;
    if (first === undefined) return problem;
    if (namesakes.length > 1)
      return `${problem}; files of that name include ${aFewOf(namesakes, "and")}`;
    const fromSuite = withSlashes(relative(files.absolute(suiteFolder), files.absolute(first)));
    return `${problem}; to load ${first}, write ${quote(fromSuite)}`;
  }
}

const isEmpty = ({ parts, errors, foreignAt }: FoundRules): boolean =>
  errors.length === 0 && !foreignAt && parts.every(({ rules }) => rules.length === 0);
