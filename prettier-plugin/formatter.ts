// All that the plugin needs only for a file with rules. load-formatter.ts loads it on demand.
export { parseQuery } from "./query-parser.js";
export { parseRules, parseTemplate, readWithOptions } from "./rules-parser.js";
