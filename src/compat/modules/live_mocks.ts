// A binding changes only when it is assigned, so it misses a mock that changes unseen: one with a
// getter, or whose object the test has kept. The importers of such a mock must read it at each use.

import type { MockDefinition, ModuleMock } from "../../fakes/modules/module_mock.ts";
import { moduleMocks } from "../../fakes/modules/module_mocks.ts";
import { Proxy } from "../../runtime/globals.ts";
import { type Node, walk } from "../../runtime/syntax_tree.ts";
import type { Fields } from "../../values/kinds.ts";
import { type Edge, edgesOf, mayReexport, reachOf } from "./project_graph.ts";

/** Whether a function gives only object literals with no getter, to which nothing else can refer. */
function givesNewObject(factory: MockDefinition["make"]): boolean {
  const results: Node[] = [];
  let isNew = false;
  const isLiteral = (node: Node): boolean =>
    node?.type === "ObjectExpression" && node.properties.every(({ kind }: Node) => kind !== "get");
  try {
    walk(`(${factory})`, "file:///factory.mjs", {
      ReturnStatement(node): void {
        let owner = node.parent;
        while (!owner.params) owner = owner.parent;
        if (owner.parent.parent.type === "Program") results.push(node.argument);
      },
      "Program:exit"({ body: [{ expression: { body } }] }): void {
        isNew = (body.type === "BlockStatement" ? results : [body]).every(isLiteral);
      },
    });
  } catch {
    // It is a method or a bound function, whose text is no expression.
  }
  return isNew;
}

function isLive({ definition, url }: ModuleMock): boolean {
  const { source, factory = definition.make } = definition;
  // A file in `__mocks__` can change its own exports. A generated mock is new.
  return definition.isLive ??= source ? source !== url : !givesNewObject(factory);
}

/** Whether any mock in force can change unseen. */
export function hasLiveMocks(): boolean {
  return moduleMocks().all.filter(isLive).length > 0;
}

/** The mock that an import gets, if that can change unseen. */
export function liveMockOf(
  { specifier, url }: Pick<Edge, "specifier" | "url">,
): ModuleMock | undefined {
  const mock = moduleMocks().find(specifier, url);
  // While a factory runs, the modules beneath it get the real one.
  if (mock && !mock.running && isLive(mock)) return mock;
}

/** Whether a module may export the bindings of such a mock as its own. */
export function reexportsLiveMock(url: string): boolean {
  return hasLiveMocks() &&
    [...reachOf([url], mayReexport)].some((from) =>
      edgesOf(from).some((edge) => mayReexport(edge, from) && liveMockOf(edge))
    );
}

/** A view of such a module's namespace, which brings those bindings up to date at each read. */
export function refreshing(namespace: Fields): Fields {
  return new Proxy(namespace, {
    get(_, name): unknown {
      for (const mock of moduleMocks().all) if (mock.definition.isLive) mock.refresh();
      return namespace[name];
    },
  });
}
