import { dirname } from "node:path";
import { identityOf } from "../../io/disk.js";
import { FileError } from "../../io/file-error.js";
import { matchAsGo } from "../files/go-glob.js";
import { readSource } from "../../io/read.js";
import { quote } from "../../text/words.js";
import type { Remark } from "../../unit-test/remark.js";
import { findRules, type FoundRules } from "../../unit-test/rules/find.js";
import type { Suite } from "../../unit-test/suite/model.js";
import { Configs } from "../config/config.js";

export interface NamedRules {
  readonly files: readonly FoundRules[];
  readonly warnings: readonly Remark[];
}

/** The rule files that suites name. Each is read once. */
export class RuleFiles {
  private readonly known = new Map<string, FoundRules>();
  private readonly configs = new Configs();

  /** Throws a `FileError`. */
  read(path: string): FoundRules {
    const identity = identityOf(path);
    const { dialect } = this.configs.forFile(path).settingsFor(path).options;
    const rules = this.known.get(identity) ?? findRules(readSource(path), dialect);
    this.known.set(identity, rules);
    return rules;
  }

  /** What cannot be read comes as a file with an error, at the entry that names it. */
  namedBy({ file, ruleFiles }: Suite): NamedRules {
    const files = new Set<FoundRules>();
    const warnings: Remark[] = [];
    for (const entry of ruleFiles) {
      const about = (message: string): Remark => ({ file, at: entry, message });
      const unreadable = (error: Remark): FoundRules => ({
        file,
        parts: [],
        errors: [error],
        warnings: [],
      });
      const paths = matchAsGo(entry.value, dirname(file.path));
      if (!paths) files.add(unreadable(about('this pattern is malformed; check its "[" and "]"')));
      if (paths?.length === 0) warnings.push(about(`no file matches ${quote(entry.value)}`));
      const matches = (paths ?? []).map((path) => {
        try {
          return this.read(path);
        } catch (error) {
          if (!(error instanceof FileError)) throw error;
          return unreadable(about(`${path}: ${error.message}`));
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
