import type { ProjectSettings } from "./protocol.ts";

const PRAGMA = /^\s*(?:\/\/|\/?\*+)\s*@(?:vitest|jest)-environment\s+([^\s*]+)/m;

/** The settings of the innermost folder that holds a file. */
export function projectOf(
  url: string,
  projects: readonly ProjectSettings[],
): ProjectSettings | undefined {
  return projects.find(({ root, isRoot }) => isRoot || url.startsWith(root));
}

/** The settings of a test file. Under `compat`, a pragma in its text chooses the DOM. */
export function environmentOf(
  url: string,
  text: string,
  projects: readonly ProjectSettings[],
): ProjectSettings | undefined {
  const project = projectOf(url, projects);
  const named = project?.compat && PRAGMA.exec(text)?.[1];
  if (!named) return project;
  const name = named.replace(/^jest-environment-|^@(happy-dom)\/jest-environment$/, "$1");
  if (name === "jsdom" || name === "happy-dom") return { ...project, dom: name };
  if (name === "node") return { ...project, dom: false };
  if (/^(edge-runtime|@edge-runtime\/jest-environment)$/.test(name)) {
    return { ...project, dom: false, isEdge: true };
  }
  throw new Error(
    `Cannot use the environment "${named}" of ${url}. Use node, jsdom, happy-dom or edge-runtime.`,
  );
}
