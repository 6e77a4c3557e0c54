import type { Finding } from "../../../text/diagnostic.js";
import { nodesOfKind, withoutModifiers, type Query } from "../tree.js";

/** Reports `info(a, {})`. Prometheus 3.16 prints such a rule as `info(a, )`, and cannot parse that again. */
export function emptyInfoSelectors({ source, expr }: Query): Finding[] {
  if (!source.includes("info")) return [];
  return nodesOfKind(expr, "call").flatMap(({ name, args }) => {
    const selector = name.text === "info" && args.items[1] && withoutModifiers(args.items[1]);
    if (!selector || selector.kind !== "selector" || selector.matchers?.items.length) return [];
    const message =
      "Prometheus 3.17 refuses an empty selector in info(), and in 3.16 a rule with it fails at every evaluation; remove this argument";
    return { at: selector, message };
  });
}
