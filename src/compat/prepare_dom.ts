import { installDom } from "../dom/install.ts";
import { globalThis, Reflect } from "../runtime/globals.ts";
import type { ProjectSettings } from "../runtime/protocol.ts";
import { hideReportError } from "./deno_globals.ts";
import { lookLikeJestsWindow } from "./jest/window.ts";
import { hasToolchain } from "./options.ts";

/** Installs the project's DOM, as its runner would set that up. */
export async function prepareDom(project: ProjectSettings): Promise<void> {
  const name = project.dom as string;
  const [isJest, isVitest] = [project.compat === "jest", project.compat === "vitest"];
  // A project on Jest may have the DOM only as a dependency of its environment.
  const environment = name === "jsdom" ? "jest-environment-jsdom" : "@happy-dom/jest-environment";
  const routes = [[name], [environment, name]];
  const window = await installDom(project, {
    routes: isJest ? routes.reverse() : routes,
    url: isJest ? "http://localhost/" : "http://localhost:3000/",
    printsErrors: isJest,
    throwsToDispatcher: isVitest,
  }, isVitest && hasToolchain());
  if (!hasToolchain()) return;
  if (!window.reportError) hideReportError();
  // Vitest defines it whether or not the DOM has it, so that a test can spy on it.
  if (isVitest && !("matchMedia" in globalThis)) Reflect.set(globalThis, "matchMedia", undefined);
  if (isJest && name === "jsdom") lookLikeJestsWindow(window);
}
