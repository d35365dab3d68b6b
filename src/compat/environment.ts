import { Error, Object, Set } from "../runtime/globals.ts";
import type { ProjectSettings } from "../runtime/protocol.ts";
import { scanComments } from "../runtime/scan_imports.ts";

const PRAGMA = /^\s*(?:\/\/|\/?\*+)\s*@(?:vitest|jest)-environment\s+([^\s*]+)/m;
const OWN_LINE = /^\/\/\s*rhum\s*:\s*([^\s=]+\s*=.*|dom\b:?\s*\S*\s*)$/;
const DOMS = { "jsdom": "jsdom", "happy-dom": "happy-dom", "none": false } as const;

/** The settings of the innermost folder that holds a file. */
export function projectOf(
  url: string,
  projects: readonly ProjectSettings[],
): ProjectSettings | undefined {
  return projects.find(({ root, isRoot }) => isRoot || url.startsWith(root));
}

/** The DOM that a file's `// rhum: dom=` line names, if it has one. Throws for a wrong line. */
export function domLineOf(text: string, url: string): ProjectSettings["dom"] {
  if (!/\/\/\s*rhum\s*:/.test(text)) return;
  const names = new Set<keyof typeof DOMS>();
  for (const comment of scanComments(text)) {
    const setting = OWN_LINE.exec(comment)?.[1]?.trim();
    if (setting === undefined) continue;
    const name = /^dom\s*=\s*(.*)$/.exec(setting)?.[1] ?? "";
    if (!Object.hasOwn(DOMS, name)) {
      throw new Error(
        `Cannot use the line "${comment.trim()}" of ${url}. ` +
          "Write dom=jsdom, dom=happy-dom or dom=none.",
      );
    }
    names.add(name as keyof typeof DOMS);
  }
  const [first, second] = names;
  if (!second) return first && DOMS[first];
  throw new Error(`Cannot use both dom=${first} and dom=${second} in ${url}. Keep one line.`);
}

/** The settings of a test file. A line in its text, or under `compat` a pragma, chooses the DOM. */
export function environmentOf(
  url: string,
  text: string,
  projects: readonly ProjectSettings[],
): ProjectSettings | undefined {
  const project = projectOf(url, projects);
  if (!project) return;
  const dom = domLineOf(text, url);
  if (project.isImplicit && !dom) return;
  const named = project.compat && PRAGMA.exec(text)?.[1];
  if (!named) return dom === undefined ? project : { ...project, dom };
  const chosen = environmentNamed(named, url);
  if (dom === undefined || dom === chosen.dom) return { ...project, ...chosen };
  throw new Error(
    `Cannot use both dom=${dom || "none"} and the environment "${named}" in ${url}. Keep one line.`,
  );
}

function environmentNamed(named: string, url: string): Pick<ProjectSettings, "dom" | "isEdge"> {
  const name = named.replace(/^jest-environment-|^@(happy-dom)\/jest-environment$/, "$1");
  if (name === "jsdom" || name === "happy-dom") return { dom: name };
  if (name === "node") return { dom: false };
  if (/^(edge-runtime|@edge-runtime\/jest-environment)$/.test(name)) {
    return { dom: false, isEdge: true };
  }
  throw new Error(
    `Cannot use the environment "${named}" of ${url}. Use node, jsdom, happy-dom or edge-runtime.`,
  );
}
