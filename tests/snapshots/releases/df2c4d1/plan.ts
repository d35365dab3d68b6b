// @ts-nocheck: these tests are untyped.
import { expect, Rhum } from "rhum";
import { declare, n } from "../values.ts";

expect.addSnapshotSerializer({
  test: (value) => Array.isArray(value?.compact),
  serialize: (value, config, indent, depth, refs, print) =>
    print(value.compact, { ...config, min: true, indent: "" }, indent, depth, refs),
});

declare(() => {
  Rhum.testCase(
    "properties",
    () => expect({ id: 7, n }).toMatchSnapshot({ id: expect.any(Number) }),
  );
  Rhum.testCase("thrown", () => expect(() => BigInt(`${n}x`)).toThrowErrorMatchingSnapshot());
  Rhum.testCase("serializer's config", () => expect([{ compact: [n] }]).toMatchSnapshot());
  Rhum.testCase("serializer's config, inline", () => {
    expect({ compact: [n] }).toMatchInlineSnapshot("[\n  1,\n]");
  });
});
