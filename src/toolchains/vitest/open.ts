import type { OpenToolchain } from "../toolchain.ts";
import { makeAnswers } from "./answers.ts";
import { VitestCoverage } from "./coverage.ts";
import { findSuite } from "./files.ts";
import { providedBy, runGlobalSetup, runTeardowns } from "./global_setup.ts";
import { readGraph } from "./graph.ts";
import { findVitest, loadConfig } from "./installed.ts";
import { checkEnvFiles, checkOptions } from "./options.ts";

/** Loads the project's config. */
export const open: OpenToolchain = async (opening, scripts) => {
  const installed = await findVitest();
  const { vitest, filters } = await loadConfig(installed, opening);
  const { suite, projects } = await findSuite(vitest, filters, installed);
  checkOptions([{ config: vitest.config }, ...projects], installed, opening);
  for (const project of projects) checkEnvFiles(project, scripts);
  const coverage = await VitestCoverage.open(vitest, installed, scripts, opening);
  suite.notices.push(...coverage?.notices ?? []);
  const { answers, compileAhead, storeOf, forget } = makeAnswers(
    vitest,
    projects,
    installed,
    scripts,
  );
  return {
    suite: { ...suite, coverage: coverage?.settings },
    reportCoverage: coverage?.reporter(projects),
    readGraph: (...args) => readGraph(vitest, projects, storeOf, ...args),
    async refresh(isReshaped) {
      await forget(isReshaped);
      for (const project of vitest.projects) project.testFilesList = null;
      const now = await findSuite(vitest, filters, installed);
      if (now.projects.some((project, i) => project !== projects[i])) {
        throw new Error("other projects have tests now.");
      }
      return now.suite.files;
    },
    answers: {
      ...answers,
      onConsoleLog: (log: string, type: string) => vitest.config.onConsoleLog?.(log, type),
      onUnhandledError: (error: object) => vitest.config.onUnhandledError?.(error),
    },
    async setUp(files) {
      const chosen = [...new Set(files.map(({ project }) => projects[project]))];
      const setsUp = chosen.some(({ config, _globalSetups }) =>
        !_globalSetups && [config, vitest.config].some(({ globalSetup }) => globalSetup?.length)
      );
      await runGlobalSetup(vitest, chosen);
      // A global set-up may have written modules, so nothing that was compiled before it counts.
      if (setsUp) await forget(true);
      compileAhead(files).catch(() => {});
      return projects.map(providedBy);
    },
    close: () => runTeardowns(vitest).finally(() => vitest.close()),
  };
};
