import test from "ava";
import { HttpClient, HttpError, shownAddress } from "../../dist/src/io/http.js";
import { serve } from "../support/server.js";

for (const name of Object.keys(process.env)) if (/_proxy$/i.test(name)) delete process.env[name];

const send = (request, settings) =>
  new HttpClient({ timeoutMs: 60_000, ...settings }).send(request);
const redirect = (location, status = 302) => ({ status, headers: { location } });
const failure = (message) => ({ instanceOf: HttpError, message });

test("a reply is returned whatever its status", async (t) => {
  const { origin, requests } = await serve(t, () => {
    return { status: 418, headers: { "X-Kind": "tea" }, body: "café" };
  });
  const reply = await send({ url: `${origin}/a?b=c`, method: "POST", body: "x" });
  t.like(reply, { status: 418, text: "café", headers: { "x-kind": "tea" } });
  t.like(requests[0], { method: "POST", body: "x", url: { search: "?b=c" } });
});

test("a password in the address is sent as basic authentication, and never shown", async (t) => {
  const { origin, requests } = await serve(t, () => ({}));
  const url = `${origin.replace("//", "//me:p%40ss@")}/api/?token=1`;
  await send({ url });
  t.is(requests[0].headers.authorization, `Basic ${btoa("me:p@ss")}`);
  t.is(shownAddress(url), `${origin}/api`);
});

test("headers follow a redirect only within one origin", async (t) => {
  const other = await serve(t, () => ({ body: "done" }));
  const first = await serve(t, ({ url }) => redirect(url.pathname === "/" ? "/b" : other.origin));
  const reply = await send({ url: first.origin, headers: { "Private-Token": "secret" } });
  t.is(reply.text, "done");
  t.is(first.requests[1].headers["private-token"], "secret");
  t.false(JSON.stringify(other.requests).includes("secret"));
});

test("a write is neither turned into a read nor sent to another origin", async (t) => {
  const other = await serve(t, () => ({}));
  const { origin } = await serve(t, ({ body }) => redirect(other.origin, Number(body)));
  t.is((await send({ url: origin, method: "POST", body: "301" })).status, 301);
  await t.throwsAsync(send({ url: origin, method: "POST", body: "307" }), {
    message: /use that address/,
  });
  t.deepEqual(other.requests, []);
});

test("an endless, a huge and a late reply are errors", async (t) => {
  const loop = await serve(t, () => redirect("/"));
  await t.throwsAsync(send({ url: loop.origin }), failure(/more than 5 times/));
  const huge = await serve(t, () => ({ body: "x".repeat(32 * 2 ** 20 + 1) }));
  await t.throwsAsync(send({ url: huge.origin }), failure(/over 32 MiB/));
  const late = await serve(t, () => new Promise(() => {}));
  await t.throwsAsync(send({ url: late.origin }, { timeoutMs: 50 }), failure(/within 0.05s/));
});

test("a header that cannot be sent is not quoted in the error", async (t) => {
  const { origin } = await serve(t, () => ({}));
  const error = await t.throwsAsync(send({ url: origin, headers: { token: "secret\n" } }));
  t.is(error.message, "a header or the proxy's address is not valid");
});

test.serial("a proxy is used, except for loopback", async (t) => {
  const proxy = await serve(t, () => ({ body: "proxy" }));
  const local = await serve(t, () => ({ body: "local" }));
  process.env.HTTP_PROXY = proxy.origin;
  t.teardown(() => delete process.env.HTTP_PROXY);
  // This name stands for the local mock too, but the client does not take it for loopback.
  const named = `${local.origin.replace("127.0.0.1", "rules.localhost")}/a`;
  t.is((await send({ url: named })).text, "proxy");
  t.is(proxy.requests[0].url.href, named);
  t.is((await send({ url: local.origin })).text, "local");
});
