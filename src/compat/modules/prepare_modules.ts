import type { ProjectSettings } from "../../runtime/protocol.ts";

/** Makes modules load as the other runner's suites expect. */
export async function prepareModules(
  _project: ProjectSettings,
  _url: string,
  _text: string,
  _isShared: boolean,
): Promise<void> {}
