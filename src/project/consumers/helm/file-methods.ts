import { posix } from "node:path";
import { escapeRegExp } from "../../../text/regexp.js";
import type { RuleData } from "../rule-data.js";
import { mappingOf, textOf } from "../value.js";
import type { Call } from "./call.js";
import type { ChartFile, HelmValue } from "./model.js";
import { rulesText } from "./text-functions.js";
import { patternOf } from "./text.js";
import { ABSENT, collectionOf, fromData, fromText, oneOf, UNKNOWN } from "./values.js";

/** Describes the content of any one of these files. */
export function contentOfFiles(files: readonly ChartFile[], rules: RuleData): HelmValue {
  const content = fromText({ kind: "unknown", sources: files });
  const hasRuleFile = files.some(({ path }) => path === rules.path);
  return hasRuleFile ? oneOf(fromData(textOf(rules.root)), content) : content;
}

/** Converts a glob to a pattern that matches at least the same names. */
function globPattern(glob: string): string {
  return glob.replace(/\*\*|\{.*\}|\[.*\]|[^]/g, (part) => {
    if (part === "*" || part === "?") return "[^/]*";
    if (/^\{[\w.,/-]*\}$/.test(part)) return `(?:${part.slice(1, -1).replaceAll(",", "|")})`;
    return part.length > 1 || /[{}[\]\\]/.test(part) ? ".*" : escapeRegExp(part);
  });
}

/** Models a method of `.Files`. Returns undefined if there is no method of this name. */
export function callFileMethod(
  method: string,
  files: readonly ChartFile[],
  { args: [name = ABSENT], place, print }: Call,
  rules: RuleData,
): HelmValue | undefined {
  const matching = (convert?: typeof globPattern): ChartFile[] => {
    const pattern = new RegExp(`^${patternOf(print(name), convert)}$`);
    return files.filter((file) => pattern.test(file.name));
  };
  const isRuleFile = ({ path }: ChartFile): boolean => path === rules.path;

  switch (method) {
    case "Get":
    case "GetBytes":
      return contentOfFiles(matching(), rules);
    case "Glob":
      return { ...UNKNOWN, files: matching(globPattern) };
    case "Lines":
      if (!matching().some(isRuleFile)) return UNKNOWN;
      return collectionOf([], fromText(rulesText("line", UNKNOWN, place)));
    case "AsConfig":
    case "AsSecrets": {
      const keys = files.filter(isRuleFile).map((file) => posix.basename(file.name));
      const content = fromText({ kind: "unknown", sources: files });
      const data = fromData(mappingOf(keys.map((key) => [key, textOf(rules.root)])));
      return keys.length > 0 ? oneOf(fromText(rulesText("raw", data, place)), content) : content;
    }
    default:
      return undefined;
  }
}
