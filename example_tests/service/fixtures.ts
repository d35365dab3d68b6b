import { DatabaseSync } from "node:sqlite";
import { fixture, Rhum } from "rhum";
import { migrate } from "./orders.ts";

/** One for the file. It is disposable, so Rhum closes it. */
export const database = fixture(() => {
  const db = new DatabaseSync(":memory:");
  migrate(db);
  return db;
}, { scope: "file" });

/** Undoes whatever a case writes. */
export const rollback = fixture(() => {
  database().exec("BEGIN");
  Rhum.defer(() => database().exec("ROLLBACK"));
});
