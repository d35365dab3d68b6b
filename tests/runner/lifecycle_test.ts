// @ts-nocheck: these tests are untyped.
// Deno picks and orders the cases, so here a generator does, and every order must keep the rules.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as bdd from "../../src/bdd/mod.ts";
import { tree } from "../../src/bdd/suite_tree.ts";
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

/** Two ways to declare. Each gives the cases, in order. */
const BY_HAND = {
  forest,
  declare(roots, fill, makeCase) {
    const cases = [];
    const visit = (node, group, name) => {
      if (!node.children) return cases.push({ name, group, options: {}, fn: makeCase(node, name) });
      const own = new Group(node.isPlan ? "plan" : "suite", name, {}, group);
      fill(node, name, (kind, fn) => own.hooks[kind].push({ fn, place: "" }));
      node.children.forEach((child, i) => visit(child, own, `${name}.${i}`));
    };
    roots.forEach((root, i) => visit(root, undefined, String(i)));
    return cases;
  },
};
const BY_BDD = {
  forest: fc.array(suite, { minLength: 1, maxLength: 3 }),
  declare(roots, fill, makeCase) {
    const visit = (node, name) => {
      if (!node.children) return bdd.it(name, makeCase(node, name));
      bdd.describe(name, () => {
        fill(node, name, (kind, fn) => bdd[kind](fn));
        node.children.forEach((child, i) => visit(child, `${name}.${i}`));
      });
    };
    roots.forEach((root, i) => visit(root, String(i)));
    return tree.queue.splice(0);
  },
};

function build(roots, { declare }) {
  const world = { cases: [], ran: [], thrown: [], open: [], faults: [], openings: [] };
  const act = ({ throws, isAsync }) => {
    const body = () => {
      if (!throws) return;
      world.thrown.push(new Error("planted"));
      throw world.thrown.at(-1);
    };
    return isAsync ? () => Promise.resolve().then(body) : body;
  };
  const makeCase = (node, name) => () => {
    world.ran.push(name);
    const { layers } = world.cases.find((testCase) => testCase.name === name).group;
    const wanted = layers.filter(({ owner }) => owner.path.length > 0)
      .map(({ owner, before }) => `${owner.path.at(-1)} ${before}`);
    if (String(world.open) !== String(wanted)) world.faults.push(`${name} in ${world.open}`);
    return act(node)();
  };
  const fill = (node, name, add) => {
    for (const [before, after] of [[0, 3], ...node.isPlan ? [[1, 2]] : []]) {
      const label = `${name} ${KINDS[before]}`;
      add(KINDS[before], () => {
        world.open.push(label);
        if (before === 0) world.openings.push(label);
      });
      add(KINDS[after], () => world.open.pop() === label || world.faults.push(`closed ${label}`));
    }
    KINDS.forEach((kind, i) => node.hooks[i].forEach((hook) => add(kind, act(hook))));
  };
  world.cases = declare(roots, fill, makeCase);
  for (const testCase of world.cases) defineTest(testCase, testCase.name, testCase.name);
  return world;
}

async function drive(makeSteps) {
  const driver = new Driver(makeSteps);
  await driver.run();
  return driver.errors;
}

for (const [title, style] of Object.entries({ "plans": BY_HAND, "describe and it": BY_BDD })) {
  // Built now, since rhum/bdd takes no declaration once the file has loaded.
  const samples = (await fc.sample(fc.tuple(style.forest, fc.boolean()), { seed: 2, numRuns: 600 }))
    .map(([roots, isPlain]) => ({ world: build(roots, style), isPlain }));

  Deno.test(`with ${title}, any subset and order keeps hooks paired and loses no error`, async () => {
    let runs = 0;
    for (const [seed, { world, isPlain }] of samples.entries()) {
      const [chosen] = isPlain
        ? [world.cases]
        : await fc.sample(fc.shuffledSubarray(world.cases), { seed, numRuns: 1 });
      await check(world, chosen, isPlain);
      runs += world.ran.length;
    }
    assert.ok(runs > 600);
  });
}

async function check(world, chosen, isPlain) {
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
  reported.push(...await drive((attempt) => lifecycle.closeAll(attempt)), ...lifecycle.lateErrors);

  assert.deepEqual(world.faults, []);
  assert.deepEqual(world.open, []);
  const surfaced = new Set(reported.map((error) => error.cause ?? error));
  assert.ok(world.thrown.every((error) => surfaced.has(error)), "an error was lost");
  assert.equal(surfaced.size, world.thrown.length);
}
