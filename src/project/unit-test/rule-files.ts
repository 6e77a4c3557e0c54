import { dirname } from "node:path";
import { quote } from "../../text/words.js";
import type { Remark } from "../../unit-test/remark.js";
import { findRules, type FoundRules } from "../../unit-test/rules/find.js";
import type { Suite } from "../../unit-test/suite/model.js";
import { FileError } from "../errors.js";
import { matchAsGo } from "../files/go-glob.js";
import type { Snapshot } from "../snapshot.js";

export interface NamedRules {
  readonly files: readonly FoundRules[];
  readonly warnings: readonly Remark[];
}

/** Reads the rule files that suites name under `rule_files`. Each file is read only once. */
export class RuleFiles {
  private readonly known = new Map<string, FoundRules>();

  constructor(private readonly snapshot: Snapshot) {}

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
    for (const entry of ruleFiles) {
      const about = (message: string): Remark => ({ file, at: entry, message });
      const unreadable = (message: string): FoundRules => {
        return { file, parts: [], errors: [about(message)], warnings: [] };
      };
      const paths = matchAsGo(this.snapshot.files, entry.value, dirname(file.path));
      if (!paths) files.add(unreadable('this pattern is malformed; check its "[" and "]"'));
      if (paths?.length === 0) warnings.push(about(`no file matches ${quote(entry.value)}`));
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
    };
  }
}

const isEmpty = ({ parts, errors, foreignAt }: FoundRules): boolean =>
  errors.length === 0 && !foreignAt && parts.every(({ rules }) => rules.length === 0);
