import test from "ava";
import { formats } from "../support/query.js";

test(formats, "  #one  \n\n## two\nup # three\n# four", "#one\n## two\nup # three\n# four");
test(formats, 'a{b="#"} # "');
test(formats, "a > # why\n b", "a # why\n> b");
test(formats, "a and on (x)\n# why\nb", "a\n# why\nand on (x) b");
test(formats, "a # one\n> # two\nb", "a # one\n# two\n> b");
test(formats, "f( # one\na # two\n, b\n# three\n)", "f( # one\n  a, # two\n  b\n  # three\n)");
test(formats, 'a{b="c", # last\n}', 'a{\n  b="c" # last\n}');
test(formats, "time( # now\n)");
test(formats, "sum(a) # why\nby (x) > 1", "sum by (x) (a) # why\n> 1");
test(formats, "sum(a) by (x # why\n)", "sum by (\n  x # why\n) (a)");
test(formats, "a * on (x # one\n) # two\nb", "a\n* on (\n  x # one\n) # two\n  b");
test(formats, "a[5m # why\n]", "a[\n  5m # why\n]");
test(formats, "a\r\n# why\r+ b", "a\n# why\n+ b");
test("a long comment breaks nothing", formats, `sum(a) > 1 # ${"long ".repeat(40)}end`);
