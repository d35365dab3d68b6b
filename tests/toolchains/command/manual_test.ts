// @ts-nocheck: these tests are untyped.
import { green, includes } from "../../support/checks.ts";
import { blocksOf } from "../../support/markdown.ts";
import { addPackages, NODE, VITEST } from "../../support/packages.ts";
import { CLI, projectTest, withoutTimes } from "../../support/project.ts";

projectTest("the page on Vitest and Jest works step by step", async (project) => {
  await addPackages(project, `${VITEST} ${NODE}`);
  project.write({ "package.json": '{ "type": "module", "scripts": { "test": "vitest" } }' });
  let output = "";
  for (const { info, text } of blocksOf("docs/vitest-and-jest.md")) {
    if (info === "js") project.write({ [/^\/\/ (\S+)/.exec(text)[1]]: text });
    else if (info === "text") includes(withoutTimes(output), withoutTimes(text));
    for (const line of info === "sh" ? text.trim().split("\n") : []) {
      // The packages are links to a folder outside the project.
      const command = line.replace(
        "--allow-read=.",
        '--allow-read=.,"$(realpath node_modules/vitest/..)"',
      );
      const run = await project.shell(command.replace("npx rhum", 'deno run -A "$CLI"'), { CLI });
      green(run, "1 passed");
      output = run.stdout;
    }
  }
}, { ignoreOnWindows: "the commands need bash" });
