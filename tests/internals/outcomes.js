// One test of each outcome, for the probes of Deno's reports.

Deno.test("passes", () => void Deno.stderr.writeSync(new TextEncoder().encode("on stderr\n")));
Deno.test("fails", () => {
  throw new Error("<broke>");
});
Deno.test.ignore("is ignored", () => {});
Deno.test("has steps", async (t) => {
  await t.step("inner", () => Promise.reject(new Error("inside")));
});
let tries = 0;
Deno.test("is flaky", { retry: 1 }, () => {
  if (tries++ === 0) throw new Error("once");
});
