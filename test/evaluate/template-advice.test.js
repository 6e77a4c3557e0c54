import test from "ava";
import { parseTemplate } from "../../dist/src/languages/go-template/parse.js";
import { checkByRunning } from "../../dist/src/lint/template/trial.js";

const messagesFor = (source) =>
  checkByRunning(parseTemplate(source), source).map(({ message }) => message);

for (const [source, advice] of Object.entries({
  '{{ printf "%d" $value }}': /write "%.0f" for a whole number/,
  '{{ $text := printf "%d" $labels.site }}{{ $text }}': /this is text already/,
  '{{ printf "100%" }}': /; write "%%" for a percent sign$/,
  '{{ printf "%s" }}': /one argument for each verb/,
  "{{ eq $labels.site 1 }}": /a label is text/,
  "{{ lt $value 21 }}": /write the number with a point/,
  "{{ $value 1 }}": /put the function first/,
  '{{ template "other" }}': /each text stands alone/,
  "{{ toUpper $value }}": /turn the number into text first/,
  "{{ $value.Size }}": /remove the field/,
  '{{ query "up" | humanize }}': /take one sample with "\| first"/,
  "{{ humanize }}": /add or remove arguments/,
  "{{ len $value }}": /correct the arguments/,
  // The message quotes the word "index", which must not make it count as an index out of range.
  '{{ humanize "index" }}': /give it the number/,
}))
  test(`the advice fits the fault in ${source}`, (t) => {
    t.regex(messagesFor(source).join("\n"), advice);
  });

test("an index that a longer label could have is not reported", (t) => {
  t.deepEqual(messagesFor("{{ slice $labels.site 0 500 }}"), []);
});
