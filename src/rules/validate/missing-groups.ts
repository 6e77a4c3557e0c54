import { YamlContainer } from "../../containers/yaml/container.js";
import { firstKeyOf } from "../../containers/yaml/fields.js";
import { holdsGroups } from "../../containers/yaml/locate.js";
import { textOf } from "../../languages/yaml/tree.js";
import { spanAt, type Finding } from "../../text/diagnostic.js";
import type { RuleSet } from "../model.js";

/** Matches a key such as `rule_groups`. A key such as `groupsx` is more likely a damaged `groups`. */
const VARIABLE_NAME = /^(?!group[a-z]*$)[\w./-]+$/;
/** Matches a rule file that a stray first character has turned into a scalar, as in `<{"groups":[…`. */
const GROUPS_IN_TEXT = /^[^]{0,20}groups"?:/;

/**
 * Warns of a document that has nothing but groups, and lacks the key `groups` above them.
 * Prometheus refuses it, but it may be a fragment that a chart or a script puts into a rule file.
 */
export function missingGroupsKey({ container, roots }: RuleSet): Finding[] {
  if (!(container instanceof YamlContainer) || container.template || roots.length > 0) return [];
  const [document] = container.yaml.documents;
  if (!document) return [];
  const message =
    'Prometheus refuses this file unless another tool reshapes it; put the groups under the key "groups"';
  if (document.kind === "list")
    return holdsGroups(document)
      ? [{ severity: "warning", at: spanAt(document.start, 1), message }]
      : [];
  if (document.kind === "scalar" && GROUPS_IN_TEXT.test(document.value)) {
    const asText =
      "YAML reads this whole document as one text, which Prometheus refuses unless another tool reshapes it; check its start";
    return [{ severity: "warning", at: spanAt(document.start, 1), message: asText }];
  }
  if (document.kind !== "map") return [];
  const [pair, another] = document.pairs;
  if (!pair || another || VARIABLE_NAME.test(textOf(pair.key) ?? "")) return [];
  return holdsGroups(pair.value)
    ? [{ severity: "warning", at: firstKeyOf(document), message }]
    : [];
}
