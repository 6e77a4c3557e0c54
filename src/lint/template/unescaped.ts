import { unescapedVariables } from "../../languages/actions/unescaped.js";
import type { Finding } from "../../text/diagnostic.js";
import { quote } from "../../text/words.js";
import { problem } from "../check.js";

/** Reports each of Prometheus's variables that a Helm template uses without escaping its action. */
export const checkUnescaped = (text: string): Finding[] =>
  unescapedVariables(text).map((at) => {
    const name = text.slice(at.start, at.end);
    const example = `{{\`{{ ${/labels$/i.test(name) ? `${name}.job` : name} }}\`}}`;
    const message = `"helm template" fails here, since Helm has no variable ${quote(name)}; escape the action for Prometheus, as in ${example}`;
    return problem("fatal", at, message);
  });
