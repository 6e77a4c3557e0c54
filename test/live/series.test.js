import { alertOn, recordOf } from "../support/lint.js";
import { serverBlock, testOnServer } from "../support/live.js";
import { usePottery } from "../support/pottery.js";

const pottery = usePottery();
const testSeries = (options, rows) =>
  testOnServer(pottery, "promql/series", { wrap: alertOn, ...options }, rows);

const files = { "rules/recorded.yml": recordOf("max(kiln_celsius)") };

testSeries({ files }, [
  ['kiln_celsius{kiln="a"} > 1000'],
  ["kiln_celcius > 1", "bug: kiln_celcius", /last 7d; did you mean "kiln_celsius"\?/],
  ['kiln_celsius{hal="east"} > 1', 'bug: hal="east"', /no label "hal" .*did you mean "hall"/],
  ['kiln_celsius{hall="eest"} > 1', 'bug: hall="eest"', /did you mean "east"/],
  ['kiln_celsius{kiln="z"} > 1', 'bug: kiln="z"', /the existing ones include "a"/],
  ['kiln_celsius{kiln="a", hall=~"n.*"} > 1', 'bug: hall=~"n.*"'],
  [
    'kiln_celsius{kiln="a", hall="west"} > 1',
    'bug: kiln_celsius{kiln="a", hall="west"}',
    /each matcher alone finds series/,
  ],
  ['{__name__=~"oven_.+"} > 1', 'bug: {__name__=~"oven_.+"}'],

  // The server was down for four hours of this metric's life, which is no coming and going.
  ["kiln_fuel_litres < 1", "bug: kiln_fuel_litres", /is gone from .* last seen (5h5\dm|6h\w*) ago/],
  ['kiln_celsius{kiln="old"} > 1', 'bug: kiln="old"', /is gone from .* last seen 1d2h ago/],
  ["kiln_door_open == 1"],
  ["kiln_cooling == 1", "warning: kiln_cooling", /comes and goes/],

  ["oven:off > 1", "info: oven:off", /a rule records it/],
  ["oven:of > 1", "bug: oven:of", /did you mean "oven:off"/],
  ["rate(wheel_failures_total[5m]) > 0", "info: wheel_failures_total"],
  ["rate(kilm_errors_total[5m]) > 0", "bug: kilm_errors_total", /"kiln_errors_total"/],
  ['rate(shop_requests_total{code="503"}[5m]) > 0', 'info: code="503"'],
  ['rate(shop_requests_total{code=~"5.."}[5m]) > 0', 'info: code=~"5.."'],
  ['rate(shop_requests_total{route="/pot"}[5m]) > 0', 'bug: route="/pot"'],
  ['rate(kiln_errors_total{job="klin"}[5m]) > 0', 'bug: job="klin"', /"kiln"/],

  ["(sum(no_such) or vector(0)) > 1"],
  ["kiln_celsius unless no_such"],
  ["kiln_celsius unless no_such > 1", "bug: no_such"],
  ['count(ALERTS{alertname="OvenOff"}) > 1'],
  ['count(ALERTS{alertname="OvenOf"}) > 1', 'bug: ALERTS{alertname="OvenOf"}', /"OvenOff"/],

  // Names and values reach the server as text.
  [String.raw`glaze_litres{name="say \"ash\"} or \\"} < 1`],
  [`glaze_litres{name='x"} or up or {a="'} < 1`, `bug: name='x"} or up or {a="'`],
  ['glaze_litres{"glaze.kind"="celadom"} < 1', 'bug: "glaze.kind"="celadom"', /"celadon"/],
  ['{"up or up"} < 1', 'bug: {"up or up"}'],
]);

const withComment = (source) => {
  const [comment, expr] = source.split("\n");
  return alertOn(expr).replace(/^( *)- alert/m, `$1# pint ${comment}\n$&`);
};

testSeries({ wrap: withComment }, [
  ["disable promql/series\nno_such > 1"],
  ["disable promql/series(no_such)\nno_such > nor_this", "bug: nor_this"],
  ['disable promql/series({kiln="z"})\nkiln_celsius{kiln="z"} > 1'],
  ["rule/set promql/series min-age 1d\nkiln_fuel_litres < 1"],
  ["rule/set promql/series(kiln_door_open) min-age 10m\nkiln_door_open", "bug: kiln_door_open"],
  ['rule/set promql/series ignore/label-value kiln\nkiln_celsius{kiln="z"} > 1'],
  ['rule/set promql/series ignore/label-value oven\nkiln_celsius{oven="z"} > 1', 'bug: oven="z"'],
  [
    "rule/set promql/series min-age soon\nkiln_celsius > 1",
    "warning: # pint rule/set promql/series min-age soon",
    /takes a duration/,
  ],
]);

const SETTINGS = `
check "promql/series" {
  lookbackRange     = "4h"
  lookbackStep      = "20m"
  ignoreMetrics     = ["spare_.*"]
  ignoreLabelsValue = { "kiln_celsius" = ["hall"] }
}`;

testSeries({ policy: (uri) => serverBlock("pottery", uri) + SETTINGS }, [
  ["kiln_fuel_litres < 1", "bug: kiln_fuel_litres", /^"pottery" at .* in the last 4h/],
  ["kiln_door_open == 1"],
  ["spare_parts < 1", "warning: spare_parts"],
  ['kiln_celsius{hall="south"} > 1'],
  ['wheel_rpm{hall="south"} > 1', 'bug: hall="south"'],
]);

testSeries({ wrap: withComment, policy: (uri) => serverBlock("pottery", uri, 'tags = ["test"]') }, [
  ["disable promql/series(pottery)\nno_such > 1"],
  ["disable promql/series(+test)\nno_such > 1"],
  ["disable promql/series(bakery)\nno_such > 1", "bug: no_such"],
]);
