/**
 * Evaluates a test file, after its project's set-up files, with a registry of its own.
 * `commandSettings().project` has its settings.
 * @param project The project's index, by which the toolchain knows it.
 */
export type LoadFile = (path: string, project: number) => Promise<void>;
