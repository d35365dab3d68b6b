// Tests and steps that are declared in one place, and claim another.

const { core } = Deno[Deno.internal];
const LOCATION = Symbol.for("Deno.test.location");

if (Deno.args[0] === "key") {
  Deno.test("own", Object.assign(() => {}, { [LOCATION]: `${import.meta.url}:101:7` }));
  Function.prototype[LOCATION] = `${import.meta.url}:102:7`;
  Deno.test("inherited", () => {});
} else if (Deno.args[0] === "relay") {
  const [relay] = core.evalContext("(fn, ...args) => fn(...args)", "ext:probe/relay.js");
  const code = `(relay, fn) => {${"\n".repeat(102)}relay(Deno.test, "test", async (t) => {
    await relay(t.step, "step", fn); }); }`;
  core.evalContext(code, import.meta.url)[0](relay, () => {});
} else {
  const encoded = new URL("typed.t%73", import.meta.url).href;
  await import("./typed.ts");
  const [step] = core.evalContext(`${"\n".repeat(104)}(t) => t.step("step", () => {})`, encoded);
  Deno.test("test", async (t) => void await step(t));
}
