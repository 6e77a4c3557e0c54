import test from "ava";
import { formatPromQL } from "rulefmt";

/** The query formats to `expected`, which formats to itself. */
export const formats = test.macro({
  title: (title, query, _, options) =>
    title ?? `${JSON.stringify(query)} ${JSON.stringify(options ?? {})}`,
  exec(t, query, expected = query, options = {}) {
    t.is(formatPromQL(query, options), expected);
    t.is(formatPromQL(expected, options), expected);
  },
});
