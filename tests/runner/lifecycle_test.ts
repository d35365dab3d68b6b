// @ts-nocheck: these tests are untyped.
// Deno picks and orders the cases, so here a generator does, and every order must keep the rules.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { defineTest } from "../../src/runner/definition.ts";
import { Driver } from "../../src/runner/driver.ts";
import { Lifecycle } from "../../src/runner/lifecycle.ts";
import { Group } from "../../src/runner/tree.ts";

const KINDS = ["beforeAll", "beforeEach", "afterEach", "afterAll"];
const action = fc.record({
  throws: fc.nat(7).map((n) => n === 7),
  isAsync: fc.boolean(),
});
const hooks = fc.tuple(...KINDS.map(() => fc.array(action, { maxLength: 2 })));
const { suite } = fc.letrec((tie) => ({
  suite: fc.record({
    hooks,
    children: fc.array(fc.oneof({ maxDepth: 3 }, action, tie("suite")), { maxLength: 4 }),
  }),
}));
const plan = fc.record({
  hooks,
  isPlan: fc.constant(true),
  children: fc.array(suite, { maxLength: 3 }),
});
const forest = fc.array(fc.oneof(plan, suite), { minLength: 1, maxLength: 3 });

function build(roots) {
  const world = { cases: [], ran: [], thrown: [], open: [], faults: [], openings: [] };
  const act = ({ throws, isAsync }) => {
    const body = () => {
      if (!throws) return;
      world.thrown.push(new Error("planted"));
      throw world.thrown.at(-1);
    };
    return isAsync ? () => Promise.resolve().then(body) : body;
  };
  const visit = (node, parent, name) => {
    if (!node.children) {
      const fn = () => {
        world.ran.push(name);
        const wanted = parent.layers.map(({ owner, before }) => `${owner.path.at(-1)} ${before}`);
        if (String(world.open) !== String(wanted)) world.faults.push(`${name} in ${world.open}`);
        return act(node)();
      };
      const testCase = { name, group: parent, options: {}, fn, place: "" };
      defineTest(testCase, name, name);
      return world.cases.push(testCase);
    }
    const group = new Group(node.isPlan ? "plan" : "suite", name, {}, parent);
    const add = (kind, fn) => group.hooks[kind].push({ fn, place: "" });
    for (const [before, after] of [[0, 3], ...node.isPlan ? [[1, 2]] : []]) {
      const label = `${name} ${KINDS[before]}`;
      add(KINDS[before], () => {
        world.open.push(label);
        if (before === 0) world.openings.push(label);
      });
      add(KINDS[after], () => world.open.pop() === label || world.faults.push(`closed ${label}`));
    }
    KINDS.forEach((kind, i) => node.hooks[i].forEach((hook) => add(kind, act(hook))));
    node.children.forEach((child, i) => visit(child, group, `${name}.${i}`));
  };
  roots.forEach((root, i) => visit(root, undefined, String(i)));
  return world;
}

async function drive(makeSteps) {
  const driver = new Driver(makeSteps);
  await driver.run();
  return driver.errors;
}

Deno.test("any subset and order of cases keeps hooks paired and loses no error", async () => {
  let runs = 0;
  const property = fc.asyncProperty(forest, fc.gen(), fc.boolean(), async (roots, gen, isPlain) => {
    const world = build(roots);
    const chosen = isPlain ? world.cases : gen(fc.shuffledSubarray, world.cases);
    const lifecycle = new Lifecycle();
    const reported = [];
    for (const testCase of chosen) {
      const errors = await drive((attempt) => lifecycle.runCase(testCase, {}, attempt));
      const times = world.ran.filter((name) => name === testCase.name).length;
      assert.ok(times === 1 || (times === 0 && errors.length > 0), `${testCase.name} was lost`);
      reported.push(...errors);
    }
    if (isPlain) {
      assert.deepEqual(world.open, []);
      assert.equal(new Set(world.openings).size, world.openings.length);
    }
    reported.push(
      ...await drive((attempt) => lifecycle.closeAll(attempt)),
      ...lifecycle.lateErrors,
    );

    assert.deepEqual(world.faults, []);
    assert.deepEqual(world.open, []);
    const surfaced = new Set(reported.map((error) => error.cause ?? error));
    assert.ok(world.thrown.every((error) => surfaced.has(error)), "an error was lost");
    assert.equal(surfaced.size, world.thrown.length);
    runs += world.ran.length;
  });
  await fc.assert(property, { seed: 2, numRuns: 600 });
  assert.ok(runs > 600);
});
