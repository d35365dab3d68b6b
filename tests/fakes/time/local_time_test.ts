// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import { fakeEnv, fakeTime } from "../../../src/fakes/mod.ts";
import { red, thrown } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";

const TZ = "Pacific/Chatham";
const DATE = "new Date(Date.UTC(2020, 11, 31, 20))";
const TEXTS = ["2020", "2020-01-02", "nonsense", "Jan 2 2020", "1/2/2020", "2020-1-2", "2 Oct 2020"]
  .concat(
    ["2020-01-02T03:04", "2020-01-02 03:04:05.678", "Jan 2, 2020 3:04 PM"].flatMap((text) =>
      ["", "Z", "+09:00", "-0500", " GMT", " UTC+1", " EST", " (UTC)"].map((zone) => text + zone)
    ),
  );
const USES = [
  ...Object.getOwnPropertyNames(Date.prototype).filter((name) => name !== "constructor")
    .map((name) => `${DATE}.${name}(${name.startsWith("set") ? 1 : ""})`),
  ...TEXTS.flatMap((text) => [`+new Date("${text}")`, `Date.parse("${text}")`]),
  "+new Date(2020, 1)",
  "+new (class extends Date {})(2020, 1)",
  `+new (${DATE}.constructor)(2020, 1)`,
  "Date().slice(25)",
  `"" + ${DATE}`,
  `${DATE} instanceof Date && ${DATE}.constructor === Date`,
  "String(new Date(NaN))",
  `${DATE}.toLocaleString("en", { timeZone: "UTC" })`,
  "Intl.DateTimeFormat().resolvedOptions().timeZone",
  "Intl.DateTimeFormat().resolvedOptions().locale",
  `[${DATE}].map(new Intl.DateTimeFormat("en").format)`,
  `new Intl.DateTimeFormat("en").formatToParts(${DATE})`,
  `new Intl.DateTimeFormat("en", { timeZone: "UTC" }).format(${DATE})`,
  "Temporal.Now.timeZoneId()",
  "Temporal.Now.zonedDateTimeISO().offset",
  'Temporal.Now.zonedDateTimeISO("UTC").offset',
  "Temporal.Now.instant().epochMilliseconds > 0",
  `${DATE}.toTemporalInstant().toLocaleString()`,
];

projectTest("under a fake TZ, just what differs between real zones is refused", async (project) => {
  const script = `console.log(JSON.stringify([${USES}]))`;
  const inZone = async (TZ) => JSON.parse((await project.deno(["eval", script], { TZ })).stdout);
  const [here, there] = await Promise.all(["UTC", TZ].map(inZone));
  const local = USES.filter((_, i) => JSON.stringify(here[i]) !== JSON.stringify(there[i]));
  const isRefused = (use) => {
    try {
      return (0, eval)(use), false;
    } catch (error) {
      return assert.match(error.message, /Cannot fake TZ .* TZ=Pacific\/Chatham deno test/), true;
    }
  };
  const zone = () => fakeEnv({ TZ });
  for (const fakes of [[zone], [zone, fakeTime], [fakeTime, zone]]) {
    const handles = fakes.map((fake) => fake());
    try {
      assert.deepEqual(USES.filter(isRefused), local);
    } finally {
      for (const handle of handles) handle.restore();
    }
    assert.deepEqual(USES.filter(isRefused), []);
  }
}, { ignoreOnWindows: "TZ sets no zone there" });

Deno.test("the zone that counts is the one that TZ shows at the time", () => {
  const [RealDate, real] = [Date, Intl.DateTimeFormat().resolvedOptions().timeZone];
  const offset = () => new Date(0).getTimezoneOffset();
  const before = offset();
  {
    using _ = fakeEnv({ TZ });
    assert.equal(Deno.env.get("TZ"), TZ);
    for (const TZ of [real, undefined]) {
      using _ = fakeEnv({ TZ });
      assert.equal(offset(), before);
    }
    thrown(offset, "Cannot fake TZ for getTimezoneOffset()");
    Deno.env.delete("TZ");
    assert.equal(offset(), before);
  }
  assert.throws(() => fakeEnv({ TZ, "": "" }), TypeError);
  assert.equal(Date, RealDate);
});

projectTest("local time under a fake TZ fails its case, even if swallowed", async (project) => {
  const run = await project.runSpec(`import { fakeEnv } from "rhum/fakes";
    describe("group", () => {
      beforeAll(() => void fakeEnv({}));
      it("sets", () => Deno.env.set("TZ", "${TZ}"));
      it("logs", () => { const { warn } = console; console.log(new Date(), [new Date()]); warn(new Date()); });
      it("swallows", () => { try { new Date().getHours(); } catch {} });
    });
    it("after", () => void new Date().getHours());`);
  red(run, "3 passed | 1 failed", "swallows ... FAILED", "Cannot fake TZ for getHours()");
});
