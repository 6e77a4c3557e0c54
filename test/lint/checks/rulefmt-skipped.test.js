import { alertOn, testCheck } from "../../support/lint.js";

testCheck("rulefmt/skipped", String, [
  [alertOn("a > 1")],
  [alertOn("a > 1", "for: ${WAIT}"), "info: ${WAIT}"],
  [alertOn("a > ${LIMIT}"), "info: ${", /^not checked: .*placeholder/],
  [alertOn('rate({a="b"} |= "c" [5m])'), "info: |=", /LogQL/],
  [`{{- if .Values.on }}\n${alertOn("a")}{{- end }}`, "info: {{", /template/],
]);
