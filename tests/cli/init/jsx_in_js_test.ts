import assert from "node:assert/strict";
import { hasJsx } from "../../../src/cli/init/jsx_in_js.ts";
import { includes, lacks } from "../../support/checks.ts";
import { projectTest } from "../../support/project.ts";
import { install, RUNNERS } from "./support.ts";

Deno.test("JSX is told from markup in text, and from comparisons", () => {
  const jsx = [
    "render(<A />)",
    "return (\n<p>it's</p>)",
    "() => <>a</>",
    'x = <a href="//b">c</a>',
  ];
  const others = ['a = "(<b/>"', "`\n(<p></p>`", "// f(<A />)", "a <b && /<\\/a>/.test(c)"];
  assert.deepEqual([...jsx, ...others].filter(hasJsx), jsx);
});

projectTest("--init names the .js files that hold JSX", async (project) => {
  (await install(project, RUNNERS.jest)).write({
    "package.json": '{ "jest": {} }',
    "a.test.js": "render(<A />);",
    "b.test.jsx": "render(<B />);",
  });
  const { stdout } = await project.rhum(["--init"]);
  includes(stdout, "JSX only in .jsx", "\n  a.test.js\n", "--jest -A");
  lacks(stdout, "b.test.jsx");
});
