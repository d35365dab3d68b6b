// @ts-nocheck: these tests are untyped.
// The runner's small parts, each checked without a subprocess.

import assert from "node:assert/strict";
import { readArguments } from "../../src/bdd/arguments.ts";
import { faultInFunction, faultInParameters } from "../../src/runner/callback_faults.ts";
import { Driver } from "../../src/runner/driver.ts";
import { blame, runnerError, throwAll } from "../../src/runner/errors.ts";
import { GroupBodies } from "../../src/runner/group_bodies.ts";
import { isLookAlike } from "../../src/runner/name_filter.ts";
import { escapeName, meansCi } from "../../src/runner/names.ts";
import { faultInOptions, inheritOptions } from "../../src/runner/options.ts";
import { Group } from "../../src/runner/tree.ts";
import { newResources } from "../../src/runtime/activity.ts";
import { denoIsAtLeast } from "../../src/runtime/deno_core.ts";
import { sourceText } from "../../src/runtime/source_text.ts";
import { parseSnapshots } from "../../src/snapshots/stored_snapshots.ts";
import { inFinishedCases, nextCall, startCase } from "../../src/scope/call_order.ts";
import { enterScope, failureReporter, isReported, Scope } from "../../src/scope/scope.ts";
import { thrown } from "../support/checks.ts";

Deno.test("each option takes just the values of its kind", () => {
  const rows = [
    ["skip", [true, false, undefined], [0, "true", null]],
    ["timeout", [0, 1, 2 ** 31 - 1], [-1, 0.5, 2 ** 31, "1", NaN]],
    ["permissions", ["inherit", "none", {}], ["all", true, null]],
  ];
  for (const [key, good, bad] of rows) {
    for (const value of good) assert.equal(faultInOptions({ [key]: value }), undefined);
    for (const value of bad) assert.match(faultInOptions({ [key]: value }), /Make it/);
  }
  for (const options of [[], null, 1]) assert.match(faultInOptions(options), /Pass an object/);
  assert.match(faultInOptions({ toString: 1 }), /is not an option/);
});

Deno.test("options are inherited, and nothing undoes a skip", () => {
  const merged = inheritOptions({ retry: 1, timeout: 2 }, { retry: undefined, timeout: 0 });
  assert.deepEqual(merged, { retry: 1, timeout: 0 });
  assert.deepEqual(inheritOptions({ skip: true }, { skip: false, only: true }), { skip: true });
});

Deno.test("a parameter named done is found only where it is a callback", () => {
  const isRefused = (source, data) => !!faultInParameters((0, eval)(`(${source})`), data);
  for (const source of ["done => 1", "(a, done) => 1", "function (a = [1, 2], done) {}"]) {
    assert.ok(isRefused(source), source);
  }
  const harmless = ["({ done }) => 1", "(a = done) => 1", "a => done", "(a /* , done */) => 1"];
  for (const source of [...harmless, "(a) => (b, done) => 1", "function done(a) {}"]) {
    assert.ok(!isRefused(source), source);
  }
  assert.deepEqual([isRefused("done => 1", 1), isRefused("(a, done) => 1", 1)], [false, true]);
  assert.match(faultInFunction(async function* () {}), /generator/);
});

Deno.test("a name is escaped as Deno escapes it, and CI is read loosely", () => {
  assert.equal(escapeName("\x07\b\t\n\v\f\r\x0e\x7f é"), "\\x07\\b\\t\\n\\v\\f\\r\\x0e\\x7f é");
  assert.deepEqual([undefined, "", "FALSE", "0", "00", "yes"].map(meansCi).map(Number), [
    0,
    0,
    0,
    0,
    1,
    1,
  ]);
});

Deno.test("a name filter drops only what Deno's pattern would let through by mistake", () => {
  const group = new Group("suite", "S", {}, new Group("plan", "P", {}, undefined));
  const drops = (filter) =>
    isLookAlike({ name: "a", group }, "P › S › a", { pattern: "a", ...filter });
  assert.deepEqual(
    [{ suite: "S" }, { suite: "P" }, { testCase: "a" }, { suite: "S", testCase: "b" }].map(drops),
    [false, true, false, true],
  );
  assert.equal(drops({ suite: "P", pattern: "z" }), false);
});

Deno.test("several errors are listed by their first lines, and Rhum's own have no frames", () => {
  throwAll([]);
  const errors = [new Error("a\nb"), "c"];
  const error = thrown(() => throwAll(errors));
  assert.deepEqual([error.message, error.errors], ['2 errors:\n  1. a\n  2. "c"', errors]);
  assert.equal(blame("It", errors[0]).stack, "Error: It: a");
  assert.equal(runnerError("d").stack, "Error: d");
});

Deno.test("a driver that is taken over runs each later step once, under a timeout", async () => {
  const [log, stuck] = [[], Promise.withResolvers()];
  const driver = new Driver(function* () {
    log.push(yield () => stuck.promise);
    driver.ownTimeout = 5;
    log.push((yield () => new Promise(() => {})).error.message);
    log.push(yield () => Promise.resolve());
  });
  const first = driver.run();
  await new Promise((resolve) => setTimeout(resolve));
  await driver.abandon(new Error(), 0, "abandoned");
  stuck.resolve();
  await first;
  assert.deepEqual(log, ["abandoned", "It timed out after 5 ms.", undefined]);
});

Deno.test("a fault in the lifecycle itself rejects the driver's run", async () => {
  const driver = new Driver(function* () {
    yield () => {};
    throw new Error("broken");
  });
  await assert.rejects(driver.run(), /broken/);
});

Deno.test("the bodies of groups report their errors once, and skipped ones none", async () => {
  const bodies = new GroupBodies();
  const [a, b] = [{}, {}];
  const check = (name) => bodies.checks.push(() => Promise.reject(name));
  bodies.track(Promise.reject("body"), false);
  bodies.track(Promise.reject("skipped"), true);
  for (const [name, file] of [["a", a], ["b", b], ["unloaded", undefined]]) {
    check(name);
    bodies.endFile(file);
  }
  assert.deepEqual([await bodies.settle(), await bodies.settle()], [["body"], []]);
  assert.deepEqual(await bodies.verify(new Set([b])), ["a"]);
  assert.deepEqual(await bodies.verify(new Set()), ["b"]);
});

Deno.test("the arguments of describe are told apart by their kinds", () => {
  const [fn, suite] = [function named() {}, { symbol: Symbol() }];
  assert.equal(readArguments([class Title {}, fn], true).name, "Title");
  assert.deepEqual(readArguments([suite, "a", { ignore: true, afterAll: fn }, fn, 5], true), {
    name: "a",
    fn,
    suite,
    hooks: [["afterAll", fn]],
    options: { timeout: 5, skip: true },
    fault: undefined,
  });
  const slips = ["Timeout", "timeot", "timeoutt", "timeoux", "itmeout"];
  for (const key of slips) assert.match(readArguments([{ fn, [key]: 1 }], false).fault, /not an/);
  for (const key of ["timeo", "itmeuot", "skp", "retr"]) {
    assert.deepEqual(readArguments([{ fn, [key]: 1 }], false).options, {});
  }
});

Deno.test("calls are told from those of cases that have ended", () => {
  const orders = [nextCall()];
  for (const calls of [2, 0, 1]) {
    const end = startCase();
    for (let i = 0; i < calls; i++) orders.push(nextCall());
    end();
    orders.push(nextCall());
  }
  assert.deepEqual(orders.map(inFinishedCases()).map(Number), [0, 1, 1, 0, 0, 1, 0]);
});

Deno.test("a scope keeps its first twenty failures, and knows them through causes", () => {
  const scope = new Scope();
  enterScope(scope);
  const report = failureReporter();
  enterScope(undefined);
  const errors = Array.from({ length: 22 }, () => report(new Error()));
  assert.equal(scope.failures.length, 20);
  assert.ok(isReported(new Error("", { cause: errors[21] })));
  const loop = failureReporter()(new Error());
  loop.cause = loop;
  assert.ok(!isReported(loop));
});

Deno.test("a resource that replaces one of its kind is not new", () => {
  const state = (resources) => ({ resources: new Map(Object.entries(resources)) });
  const after = state({ 2: "file", 3: "file", 4: "file", 5: "socket" });
  assert.deepEqual(newResources(state({ 1: "file", 2: "file" }), after), ["4", "5"]);
});

Deno.test("versions are compared part by part", () => {
  const [major, minor, patch] = Deno.version.deno.split(".").map(Number);
  const steps = [[0, 0, 0], [0, 0, -1], [0, -1, 50], [0, 0, 1], [0, 10, -patch], [1, -minor, 0]];
  assert.deepEqual(
    steps.map(([a, b, c]) => +denoIsAtLeast(`${major + a}.${minor + b}.${patch + c}`)),
    [1, 1, 1, 0, 0, 0],
  );
});

Deno.test("source and snapshot files are decoded as Deno decodes them", () => {
  for (const bytes of [[97], [0xef, 0xbb, 0xbf, 97], [0xff, 0xfe, 97, 0], [0xfe, 0xff, 0, 97]]) {
    assert.equal(sourceText(Uint8Array.from(bytes)), "a");
  }
  assert.deepEqual(parseSnapshots("snapshot[`a\\` 1`] = `\nb\nc\n`; snapshot[`d 1`] = `\\\\`;"), [
    ["a` 1", "b\nc"],
    ["d 1", "\\"],
  ]);
  assert.throws(() => parseSnapshots("snapshot[`a 1`] = `b"));
});
