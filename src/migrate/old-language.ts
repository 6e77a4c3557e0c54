import { matcherValue, quoteString } from "../promql/literals.js";
import { isRegexp } from "../promql/rewrite/simplify.js";
import {
  operandsOf,
  walk,
  type Aggregation,
  type Call,
  type Chain,
  type Clause,
  type Expr,
  type Selector,
  type Token,
} from "../promql/tree.js";
import { finding, spanAt, type Finding } from "../text/diagnostic.js";
import type { Edit, Span } from "../text/edits.js";
import { listOf } from "../text/words.js";
import type { LegacyFile } from "./parse-legacy.js";

/** The code of a finding that makes `migrate` exit with 1. It also becomes a TODO comment. */
export const NEEDS_PERSON = "needs-person";

/** What an expression of Prometheus 1.x needs in order to mean the same today. */
export class Translation {
  /** These keep the tree as it is, which the safety check confirms. */
  readonly respellings: Edit[] = [];
  /** These replace functions that are gone. */
  readonly replacements: Edit[] = [];
  readonly findings: Finding[] = [];

  constructor(file: LegacyFile, expr: Expr) {
    walk(expr, (node) => {
      if (node.kind === "chain") this.chain(node);
      if (node.kind === "call") this.call(node);
      if (node.kind === "selector") this.selector(node);
      if (node.kind === "aggregation") this.aggregation(node, file.keepCommon.get(node));
    });
  }

  private note(code: string, at: Span, message: string): void {
    this.findings.push(finding("note", code, at, message));
  }

  private askPerson(at: Span, message: string): void {
    this.findings.push(finding("warning", NEEDS_PERSON, at, message));
  }

  private chain(chain: Chain): void {
    for (const [i, operand] of operandsOf(chain).entries()) {
      if (operand.kind !== "unary" || chain.links[i]?.operator.text !== "^") continue;
      this.respellings.push(
        { ...spanAt(operand.start), text: "(" },
        { ...spanAt(operand.end), text: ")" },
      );
      this.note(
        "sign-precedence",
        operand,
        "a sign used to bind tighter than ^; added parentheses",
      );
    }
    for (const { matching, group } of chain.links) [matching, group].forEach(this.labels);
  }

  private call({ name, args }: Call): void {
    const [argument] = args.items;
    if (!argument) return;
    if (name.text === "count_scalar") {
      this.replacements.push(
        { ...name, text: "scalar(count" },
        { ...args.close, text: ") or vector(0))" },
      );
      this.note(
        "count-scalar",
        name,
        "count_scalar(x) is gone; rewritten as scalar(count(x) or vector(0))",
      );
    } else if (name.text === "drop_common_labels") {
      const needsParens = argument.kind === "chain" || argument.kind === "unary";
      const dropped = needsParens ? [name] : [name, args.open, args.close];
      for (const token of dropped) this.replacements.push({ ...token, text: " " });
      this.askPerson(
        name,
        "drop_common_labels is gone, so labels that all series share, such as job, stay; check which must go",
      );
    }
  }

  private aggregation({ grouping }: Aggregation, keepCommon: Token | undefined): void {
    this.labels(grouping);
    if (!keepCommon) return;
    this.respellings.push({ ...keepCommon, text: "" });
    const names = grouping?.labels?.items.map((label) => label.text) ?? [];
    const kept =
      names.length > 0
        ? `only the ${names.length > 1 ? "labels" : "label"} ${listOf(names, "and")}`
        : "no labels";
    this.askPerson(
      keepCommon,
      `${keepCommon.text.toLowerCase()} is gone, so this keeps ${kept}; check for other shared labels to add to by (…)`,
    );
  }

  private selector({ name, matchers }: Selector): void {
    if (!name || !/^atan2$/i.test(name.text)) return;
    const matcher = `__name__=${quoteString(name.text)}`;
    this.respellings.push({ ...name, text: matchers ? "" : `{${matcher}}` });
    if (matchers) this.respellings.push({ ...matchers.open, text: `{${matcher},` });
    this.note("new-keyword", name, `${name.text} is now an operator; rewritten as {${matcher}}`);
  }

  private readonly labels = (clause: Clause | undefined): void => {
    for (const label of clause?.labels?.items ?? []) {
      if (!/^(?:without|inf|nan)$/i.test(label.text)) continue;
      this.respellings.push({ ...label, text: quoteString(label.text) });
      const message = `the label ${label.text} now needs quotes, which only Prometheus 3 reads`;
      this.findings.push(finding("warning", "new-keyword", label, message));
    }
  };
}

/**
 * Later 0.x releases changed these without changing the syntax of alerts, so the file does not
 * show which meaning its author had. They are read as 1.8 reads them.
 */
export function warnOfZeroVersions(expr: Expr): Finding[] {
  const findings: Finding[] = [];
  const warn = (at: Span, message: string): void => {
    findings.push(finding("warning", "version-0", at, message));
  };
  walk(expr, (node) => {
    for (const matcher of node.kind === "selector" ? (node.matchers?.items ?? []) : []) {
      const { value } = matcherValue(matcher);
      const isWhole = /^(?:\^|\.[*+]).*(?:\$|\.[*+])$|^\.[*+]$/.test(value);
      if (!isRegexp(matcherValue(matcher)) || isWhole) continue;
      warn(
        matcher,
        "before 0.17 a pattern matched any part of a value; if that is meant, put .* around it",
      );
    }
    for (const { group, operand } of node.kind === "chain" ? node.links : []) {
      if (group)
        warn(
          group.keyword,
          "in 0.16 these labels told the many side's series apart; now they are copied from the other side",
        );
      const inner =
        operand.kind === "chain" && operand.links.find((link) => link.operand.kind === "chain");
      if (inner) {
        warn(
          inner.operator,
          "0.16 applied this operator before the tighter ones after it; if that is meant, add parentheses",
        );
      }
    }
  });
  return findings;
}
