import { escapeRegExp } from "../../../text/regexp.js";

// Templates for Prometheus often choose other delimiters, such as `[[ ]]`, so that they can hold
// `{{ $labels.job }}` as text. Ansible takes them from a `#jinja2:` header or from the task.

const STANDARD: Readonly<Record<string, string>> = {
  variable_start: "{{",
  variable_end: "}}",
  block_start: "{%",
  block_end: "%}",
  comment_start: "{#",
  comment_end: "#}",
};

const SETTING = /\b((?:variable|block|comment)_(?:start|end))_string\s*[:=]\s*["']?([^\s"',]+)/g;

/** Maps each standard delimiter that a header or a task replaces to its replacement. */
export function delimitersIn(settings: string): ReadonlyMap<string, string> {
  const found = [...settings.matchAll(SETTING)];
  return new Map(found.map(([, name = "", mark = ""]) => [STANDARD[name] ?? "", mark]));
}

/** Rewrites a template to use the standard delimiters. Each line keeps its number. */
export function withStandardDelimiters(
  text: string,
  delimiters: ReadonlyMap<string, string>,
): string {
  let result = text.replace(/^#jinja2:.*/, "");
  for (const [open, close] of [
    ["{{", "}}"],
    ["{%", "%}"],
    ["{#", "#}"],
  ] as const) {
    const [ownOpen, ownClose = close] = [delimiters.get(open), delimiters.get(close)];
    if (ownOpen === undefined) continue;
    const marks = new RegExp(
      `${escapeRegExp(ownOpen)}([^]*?)(?:${escapeRegExp(ownClose)}|$)|${escapeRegExp(open)}`,
      "g",
    );
    result = result.replace(marks, (_match, code?: string) =>
      code === undefined ? "__" : open + code + close,
    );
  }
  return result;
}
