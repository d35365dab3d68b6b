// @ts-nocheck: these tests are untyped.
import { cpSync } from "node:fs";
import { green, includes, lacks, red } from "../support/checks.ts";
import { projectTest } from "../support/project.ts";

for (const [release, cases] of [["775d101", 28], ["df2c4d1", 32]]) {
  projectTest(`entries of ${release} match, unless the value has changed`, async (project) => {
    cpSync(`${import.meta.dirname}/releases`, project.link().dir, { recursive: true });
    const [plan, file] = [`${release}/plan.ts`, `${release}/__snapshots__/plan.ts.snap`];
    const read = () => Deno.readTextFileSync(`${project.dir}/${file}`);
    const changed = await project.test([plan, "--", "changed"]);
    red(changed, `0 passed | ${cases} failed`, "Snapshot does not match");
    lacks(changed.all, "Missing");
    green(await project.test([plan]), `${cases} passed`);
    project.write({ [file]: read().replaceAll("\n", "\r\n") });
    green(await project.rhum([plan, "--no-check", "--no-isolate"]), `${cases} passed`);

    green(await project.test([plan, "-u"]));
    includes(read(), "MockFunction", "Any<Number>");
    lacks(read(), "[Function: mock]", "file://");
  });
}
