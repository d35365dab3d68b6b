import type { OpenToolchain } from "../toolchain.ts";
import { makeAnswers } from "./answers.ts";
import { findSuite } from "./files.ts";
import { providedBy, runGlobalSetup, runTeardowns } from "./global_setup.ts";
import { findVitest, loadConfig } from "./installed.ts";
import { checkOptions } from "./options.ts";

/** Loads the project's config. */
export const open: OpenToolchain = async (opening, scripts) => {
  const installed = await findVitest();
  const { vitest, filters } = await loadConfig(installed, opening.words);
  const { suite, projects } = await findSuite(vitest, filters, installed);
  checkOptions([{ config: vitest.config }, ...projects], installed, opening);
  const { answers, compileAhead } = makeAnswers(vitest, projects, installed, scripts);
  return {
    suite,
    answers: {
      ...answers,
      onConsoleLog: (log: string, type: string) => vitest.config.onConsoleLog?.(log, type),
      onUnhandledError: (error: object) => vitest.config.onUnhandledError?.(error),
    },
    async setUp(files) {
      await runGlobalSetup(vitest, [...new Set(files.map(({ project }) => projects[project]))]);
      // A global set-up may have written modules, so nothing is compiled before it ends.
      compileAhead(files).catch(() => {});
      return projects.map(providedBy);
    },
    close: () => runTeardowns(vitest).finally(() => vitest.close()),
  };
};
