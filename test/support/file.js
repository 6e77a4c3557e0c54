import test from "ava";
import { formatRuleFile } from "rulefmt";
import { brief } from "./rules.js";

/** The file formats to `expected`, which formats to itself, with no diagnostics. */
export const becomes = test.macro((t, source, expected, options) => {
  t.deepEqual(formatRuleFile(source, options), { text: expected, diagnostics: [] });
  t.deepEqual(formatRuleFile(expected, options), { text: expected, diagnostics: [] });
});

/** The file stays as it is, with these diagnostics in the form of `brief`. */
export const stays = test.macro((t, source, ...expected) => {
  const { text, diagnostics } = formatRuleFile(source);
  t.is(text, source);
  t.deepEqual(brief(diagnostics), expected);
});
