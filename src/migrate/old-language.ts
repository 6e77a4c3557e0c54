import type { LegacyFile } from "../languages/legacy/parse.js";
import { orderedMatchers } from "../languages/promql/absent.js";
import { matcherValues, quoteString } from "../languages/promql/literals.js";
import {
  operandsOf,
  walk,
  withoutModifiers,
  withoutParens,
  type Aggregation,
  type Call,
  type Chain,
  type Clause,
  type Expr,
  type Selector,
  type Token,
} from "../languages/promql/tree.js";
import { finding, spanAt, type Finding } from "../text/diagnostic.js";
import type { Edit, Span } from "../text/edits.js";
import { listOf } from "../text/words.js";

/** A finding with this code makes `migrate` exit with 1, and becomes a TODO comment in a converted file. */
export const NEEDS_PERSON = "needs-person";

function hasOtherLabels(absent: Call, argument: Expr): boolean {
  const selector = withoutModifiers(withoutParens(argument));
  if (selector.kind !== "selector") return false;
  return argument.kind === "paren"
    ? matcherValues(selector).some(({ operator }) => operator === "=")
    : orderedMatchers(absent).length > 0;
}

/** Collects the edits and findings that make a Prometheus 1.x query mean the same in today's PromQL. */
export class Translation {
  /** These edits change the spelling and keep the syntax tree, which the safety check confirms. */
  readonly respellings: Edit[] = [];
  /** These edits replace functions that Prometheus has removed, such as `count_scalar`. */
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
    // A bare `group_left` gets `()`, or else a parenthesis that a rewrite adds would open its label list.
    for (const { group } of chain.links)
      if (group && !group.labels)
        this.respellings.push({ ...spanAt(group.keyword.end), text: "()" });
    for (const [i, operand] of operandsOf(chain).entries()) {
      if (operand.kind !== "unary" || chain.links[i]?.operator.text !== "^") continue;
      this.respellings.push({ ...spanAt(operand.start), text: "(" });
      this.respellings.push({ ...spanAt(operand.end), text: ")" });
      const message = "a sign used to bind tighter than ^; added parentheses";
      this.note("sign-precedence", operand, message);
    }
    for (const { matching, group } of chain.links) [matching, group].forEach(this.labels);
  }

  private call(node: Call): void {
    const { name, args } = node;
    const [argument] = args.items;
    if (!argument) return;
    if (name.text === "count_scalar") {
      this.replacements.push({ ...name, text: "scalar(count" });
      this.replacements.push({ ...args.close, text: ") or vector(0))" });
      const message = "count_scalar(x) is gone; rewritten as scalar(count(x) or vector(0))";
      this.note("count-scalar", name, message);
    } else if (name.text === "drop_common_labels") {
      const needsParens = argument.kind === "chain" || argument.kind === "unary";
      const dropped = needsParens ? [name] : [name, args.open, args.close];
      for (const token of dropped) this.replacements.push({ ...token, text: " " });
      this.askPerson(
        name,
        "drop_common_labels is gone, so labels that all series share, such as job, stay; check which must go",
      );
    } else if (name.text === "absent" && hasOtherLabels(node, argument)) {
      this.askPerson(
        name,
        "absent() now looks through parentheses, and drops a label that has two matchers; check the labels of this result",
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
