// @ts-nocheck: these tests are untyped.
import assert from "node:assert/strict";
import * as fc from "fast-check";
import * as Immutable from "immutable";
import { expect, fn } from "../../mod.ts";
import { printAsJest } from "../../src/snapshots/formats/jest_format.ts";
import { serializers } from "../../src/snapshots/formats/serializers.ts";
import { thrown } from "../support/checks.ts";
import { quickTest } from "../support/in_process.ts";

/** pretty-format, set as Jest sets it for snapshots. */
async function loadJestPrinter() {
  const { format, plugins } = await import("pretty-format");
  const options = { escapeRegex: true, escapeString: false, printFunctionName: false };
  return (value) =>
    format(value, {
      ...options,
      printBasicPrototype: false,
      plugins: [...serializers, ...Object.values(plugins)],
    }).replace(/\r\n|\r/g, "\n");
}

class Point {}
class Row extends Array {}
const looped = { list: [] };
looped.list.push(looped, new Map([[looped, new Set([looped])]]));
const element = (type, props, mark = "react.transitional.element") => ({
  $$typeof: Symbol.for(mark),
  type,
  props,
});
const wrapped = (mark, fields) => ({ $$typeof: Symbol.for(`react.${mark}`), ...fields });

const { value } = fc.letrec((tie) => {
  const list = fc.array(tie("value"), { maxLength: 3 });
  const key = fc.constantFrom("b", "a", "B", "10", "2", 'q"\\', "toJSON", Symbol("s"));
  const entries = fc.array(fc.tuple(key, tie("value")), { maxLength: 3 });
  const fields = entries.map(Object.fromEntries);
  const type = fc.constantFrom(
    "p",
    Point,
    Symbol.for("react.fragment"),
    wrapped("memo", { type: Point }),
    wrapped("forward_ref", { render: function Input() {} }),
    wrapped("consumer", {}),
  );
  return {
    value: fc.oneof(
      { maxDepth: 3 },
      fc.anything({
        maxDepth: 1,
        withBigInt: true,
        withBoxedValues: true,
        withDate: true,
        withTypedArray: true,
        withSparseArray: true,
        withNullPrototype: true,
      }),
      fc.constantFrom(
        "a\r\nb\rc",
        "<&>",
        -0,
        Symbol("x"),
        () => {},
        /a.[b]\//gi,
        new Date(NaN),
        looped,
        new RangeError("a\nb"),
        new DOMException("d"),
        new URL("http://localhost"),
        new Headers(),
        Promise.resolve(),
        new WeakMap(),
        new WeakRef(looped),
        Uint8Array.of(200).buffer,
        new DataView(Uint8Array.of(1, 200).buffer, 1),
        Row.of(1),
        (function () {
          return arguments;
        })(1),
        Object.assign([1], { extra: 2 }),
        [1].values(),
        Immutable.Range(0, 2),
        Immutable.Record({ a: 1 }, "Named")(),
        Immutable.Seq({ a: 1 }),
      ),
      list,
      fields,
      fields.map((own) => Object.assign(new Point(), own)),
      tie("value").map((json) => ({ toJSON: () => json })),
      entries.map((pairs) => new Map(pairs)),
      list.map((items) => new Set(items)),
      fc.tuple(fc.constantFrom("List", "Set", "OrderedSet", "Stack", "Seq"), list)
        .map(([name, items]) => Immutable[name](items)),
      fc.tuple(fc.constantFrom("Map", "OrderedMap"), entries).map(([name, x]) =>
        Immutable[name](x)
      ),
      fc.tuple(type, fields, list).map(([t, props, children]) =>
        element(t, { ...props, children })
      ),
      fc.tuple(fields, list).map(([props, children]) => ({
        ...element("b", props, "react.test.json"),
        children,
      })),
    ),
  };
});

quickTest("values print as pretty-format prints them for Jest", async () => {
  const theirs = await loadJestPrinter();
  const property = fc.property(value, (given) => assert.equal(printAsJest(given), theirs(given)));
  await fc.assert(property, { seed: 12, numRuns: 3000 });
});

quickTest("a serializer's printer honours the config that it is given", async () => {
  const theirs = await loadJestPrinter();
  const color = (name) => ({ open: `(${name}`, close: `${name})` });
  const parts = ["comment", "content", "prop", "tag", "value"];
  const changes = fc.record({
    callToJSON: fc.boolean(),
    colors: fc.constant(Object.fromEntries(parts.map((name) => [name, color(name)]))),
    compareKeys: fc.constantFrom(null, (a, b) => a < b ? 1 : -1),
    escapeRegex: fc.boolean(),
    escapeString: fc.boolean(),
    indent: fc.constantFrom("", "\t"),
    maxDepth: fc.nat(3),
    maxWidth: fc.nat(2),
    min: fc.boolean(),
    printBasicPrototype: fc.boolean(),
    printFunctionName: fc.boolean(),
    spacingInner: fc.constant(" "),
    spacingOuter: fc.constant(""),
  }, { requiredKeys: [] });
  expect.addSnapshotSerializer({
    test: (x) => x?.changes,
    serialize: (x, config, at, depth, refs, print) =>
      print(x.given, { ...config, ...x.changes }, at, depth, refs),
  });
  const stepsAside = {
    test: (x) => x instanceof Point,
    serialize(x, config, at, depth, refs, print) {
      const plugins = config.plugins.filter((each) => each !== stepsAside);
      return `At ${depth}: ${print(x, { ...config, plugins }, at, depth, refs)}`;
    },
  };
  expect.addSnapshotSerializer(stepsAside);
  try {
    const same = (x) => assert.equal(printAsJest(x), theirs(x));
    const property = fc.property(value, changes, (given, changes) => same([{ given, changes }]));
    await fc.assert(property, { seed: 3, numRuns: 2000 });
    same({ given: element("p", {}), changes: { plugins: [] } });
    assert.equal(printAsJest(new Point()), "At 0: Point {}");
  } finally {
    serializers.length = 0;
  }
});

quickTest("DOM nodes, asymmetric matchers and serializers print as in Jest", async () => {
  const theirs = await loadJestPrinter();
  const { Window } = await import("happy-dom");
  const { expect: jest } = await import("jest-expect");
  const window = new Window();
  const { body } = window.document;
  body.innerHTML = `<my-list id="a" class='b"'>x &lt; y<!-- c --><br><img alt=""></my-list>`;
  const nodes = [body, body.firstChild.childNodes, body.children, body.firstChild.attributes];
  for (const node of nodes) assert.equal(printAsJest({ node }), theirs({ node }));
  await window.happyDOM.close();

  const [mine, jests] = [expect, jest].map((e) => [
    e.any(Point),
    e.anything(),
    ...[e, e.not].flatMap((x) => [
      x.arrayContaining([1]),
      x.objectContaining({ a: e.any(Number) }),
      x.stringContaining("a"),
      x.stringMatching("a."),
      x.arrayOf(1),
      x.closeTo(1),
      x.closeTo(1, 1),
    ]),
  ]);
  assert.equal(printAsJest(mine), theirs(jests));

  expect.addSnapshotSerializer({
    test: (x) => x?.older,
    print: (x, print, indent) => `Older\n${indent(print(x.older))}`,
  });
  expect.addSnapshotSerializer({
    test: (x) => x?.newer,
    serialize: (x, config, at, depth, refs, print) =>
      `Newer ${print(x.newer, config, at + config.indent, depth, refs)}`,
  });
  const nested = [{ older: { a: { newer: [1] } } }];
  assert.equal(printAsJest(nested), theirs(nested));
  assert.match(printAsJest(nested), /Older[^]*Newer/);
  serializers.length = 0;
  thrown(() => expect.addSnapshotSerializer({}), "{ test, serialize }");
});

Deno.test("inline snapshots written by Jest and Vitest pass, and others fail with a diff", async () => {
  const save = fn(() => 1).mockName("save");
  save("a");
  expect({ id: 7, save, unused: fn() }).toMatchInlineSnapshot(
    { id: expect.any(Number) },
    `
    {
      "id": Any<Number>,
      "save": [MockFunction save] {
        "calls": [
          [
            "a",
          ],
        ],
        "results": [
          {
            "type": "return",
            "value": 1,
          },
        ],
      },
      "unused": [MockFunction],
    }
  `,
  );
  const error = new TypeError("no", { cause: new Error("disk") });
  expect(fn().mockThrow(error)).toThrowErrorMatchingInlineSnapshot(`[TypeError: no]`);
  await expect(Promise.reject(error)).rejects.toThrowErrorMatchingInlineSnapshot(`
"no
Cause: disk"
`);
  thrown(() => expect([1]).toMatchInlineSnapshot("[\n  2,\n]"), "-   2,\n+   1,", "rhum -u");
  thrown(() => expect("a\n b").toMatchInlineSnapshot('"a\nb"'), "rhum -u");
  thrown(() => expect(1).toMatchInlineSnapshot(), "is missing", "rhum -u");
  thrown(() => expect(1).not.toMatchInlineSnapshot("2"), "cannot be negated");
  thrown(() => expect({ a: 1 }).toMatchInlineSnapshot({ a: 2 }, ""), "properties do not match");
  thrown(() => expect(() => 1).toThrowErrorMatchingInlineSnapshot("1"), "it returned 1");
});
