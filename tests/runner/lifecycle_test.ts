// @ts-nocheck: these tests are untyped.
// Deno picks and orders the cases, so here a generator does, and every order must keep the rules.

import assert from "node:assert/strict";
import * as fc from "fast-check";
import { currentCase, fixture, Rhum } from "../../mod.ts";
import * as bdd from "../../src/bdd/mod.ts";
import { tree } from "../../src/bdd/suite_tree.ts";
import { defineTest } from "../../src/runner/definition.ts";
import { Driver } from "../../src/runner/driver.ts";
import { Lifecycle } from "../../src/runner/lifecycle.ts";
import { noteListed } from "../../src/runner/schedule.ts";
import { Group } from "../../src/runner/tree.ts";
import { SETTINGS_KEY } from "../../src/runtime/protocol.ts";

const KINDS = ["beforeAll", "beforeEach", "afterEach", "afterAll"];
const action = fc.record({
  throws: fc.nat(7).map((n) => n === 7),
  isAsync: fc.boolean(),
});
/** Each fixture may ask for those before it. */
const FIXTURES = 4;
const asks = fc.subarray([...Array(FIXTURES).keys()]);
const recipes = fc.array(
  fc.record({ make: action, end: action, asks, isForFile: fc.boolean() }),
  { minLength: FIXTURES, maxLength: FIXTURES },
);
const leaf = fc.tuple(action, asks).map(([own, asks]) => ({ ...own, asks }));
const hooks = fc.tuple(...KINDS.map(() => fc.array(action, { maxLength: 2 })));
const { suite } = fc.letrec((tie) => ({
  suite: fc.record({
    hooks,
    concurrent: fc.constantFrom(undefined, undefined, 2, true),
    children: fc.array(fc.oneof({ maxDepth: 3 }, leaf, tie("suite")), { maxLength: 4 }),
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
      bdd.describe(name, { concurrent: node.concurrent }, () => {
        fill(node, name, (kind, fn) => bdd[kind](fn));
        node.children.forEach((child, i) => visit(child, `${name}.${i}`));
      });
    };
    roots.forEach((root, i) => visit(root, String(i)));
    return tree.queue.splice(0);
  },
};

function build(roots, recipes, { declare }) {
  const world = { cases: [], ran: [], thrown: [], open: [], faults: [], openings: [] };
  Object.assign(world, {
    live: new Map(),
    definitions: new Map(),
    made: 0,
    running: 0,
    overlaps: 0,
  });
  const act = ({ throws, isAsync }) => {
    const body = () => {
      if (!throws) return;
      world.thrown.push(new Error("planted"));
      throw world.thrown.at(-1);
    };
    return isAsync ? () => Promise.resolve().then(body) : body;
  };
  const fixtures = recipes.map(({ make, end, asks, isForFile }, i) => {
    const needs = asks.filter((j) => j < i && (!isForFile || recipes[j].isForFile));
    const finish = () => {
      const owner = isForFile ? "file" : currentCase().name;
      const stack = world.live.get(owner) ?? [];
      world.live.set(owner, stack);
      stack.push(i);
      world.made++;
      Rhum.defer(() => {
        const later = stack.slice(stack.indexOf(i) + 1);
        // Cases that overlap may finish two of the file's in either order, unless one needs the other.
        const isEarly = later.some((j) => !isForFile || (j > i && recipes[j].asks.includes(i)));
        if (stack.splice(stack.indexOf(i), 1)[0] !== i || isEarly) {
          world.faults.push(`fixture ${i} of ${owner} ended out of turn`);
        }
        return act(end)();
      });
      return act(make)();
    };
    const all = async () => {
      for (const j of needs) await fixtures[j]();
      return finish();
    };
    return fixture(needs.length > 0 ? all : finish, { scope: isForFile ? "file" : "case" });
  });
  const makeCase = (node, name) => async () => {
    world.ran.push(name);
    const { layers } = world.cases.find((testCase) => testCase.name === name).group;
    const wanted = layers.filter(({ owner }) => owner.path.length > 0)
      .map(({ owner, before }) => `${owner.path.at(-1)} ${before}`);
    if (String(world.open) !== String(wanted)) world.faults.push(`${name} in ${world.open}`);
    if (++world.running > 1) world.overlaps++;
    try {
      for (const i of node.asks) await fixtures[i]();
      await act(node)();
    } finally {
      world.running--;
    }
  };
  const fill = (node, name, add) => {
    for (const [before, after] of [[0, 3], ...node.isPlan ? [[1, 2]] : []]) {
      const label = `${name} ${KINDS[before]}`;
      add(KINDS[before], () => {
        world.open.push(label);
        if (before === 0) world.openings.push(label);
      });
      add(
        KINDS[after],
        () =>
          (world.open.pop() === label && !world.running) || world.faults.push(`closed ${label}`),
      );
    }
    KINDS.forEach((kind, i) => node.hooks[i].forEach((hook) => add(kind, act(hook))));
  };
  world.cases = declare(roots, fill, makeCase);
  for (const testCase of world.cases) {
    world.definitions.set(testCase, defineTest(testCase, testCase.name, testCase.name));
  }
  return world;
}

async function drive(makeSteps) {
  const driver = new Driver(makeSteps);
  await driver.run();
  return driver.errors;
}

for (const [title, style] of Object.entries({ "plans": BY_HAND, "describe and it": BY_BDD })) {
  // Built now, since rhum/bdd takes no declaration once the file has loaded.
  const samples =
    (await fc.sample(fc.tuple(style.forest, recipes, fc.boolean()), { seed: 2, numRuns: 600 }))
      .map(([roots, recipes, isPlain]) => ({ world: build(roots, recipes, style), isPlain }));

  Deno.test(`with ${title}, any subset and order keeps hooks paired and loses no error`, async () => {
    let [runs, made, overlaps] = [0, 0, 0];
    for (const [seed, { world, isPlain }] of samples.entries()) {
      const [chosen] = isPlain
        ? [world.cases]
        : await fc.sample(fc.shuffledSubarray(world.cases), { seed, numRuns: 1 });
      await check(world, chosen, isPlain);
      runs += world.ran.length;
      made += world.made;
      overlaps += world.overlaps;
    }
    assert.ok(
      runs > 600 && made > 600 && (style === BY_HAND || overlaps > 30),
      `${[runs, made, overlaps]}`,
    );
  });
}

async function check(world, chosen, isPlain) {
  // As the command would, this says which cases will run.
  const filter = `/^(${chosen.map(({ name }) => name.replaceAll(".", "\\.")).join("|")})$/`;
  globalThis[Symbol.for(SETTINGS_KEY)] = { schedule: { filter, isShuffled: !isPlain } };
  world.definitions.forEach((definition, testCase) => noteListed(testCase, definition));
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

  delete globalThis[Symbol.for(SETTINGS_KEY)];
  assert.deepEqual(world.ran.filter((ran) => !chosen.some(({ name }) => name === ran)), []);
  assert.deepEqual([...world.live.values()].flat(), []);
  assert.deepEqual(world.faults, []);
  assert.deepEqual(world.open, []);
  const surfaced = new Set(reported.map((error) => error.cause ?? error));
  assert.ok(world.thrown.every((error) => surfaced.has(error)), "an error was lost");
  assert.equal(surfaced.size, world.thrown.length);
}
