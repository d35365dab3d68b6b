import { DatabaseSync } from "node:sqlite";
import type { GlobalSetupContext } from "rhum";
import { migrate, serve } from "./orders.ts";

declare module "rhum" {
  interface ProvidedContext {
    serverUrl: string;
  }
}

export default function ({ provide }: GlobalSetupContext): () => Promise<void> {
  const db = new DatabaseSync(":memory:");
  migrate(db);
  const server = serve(db);
  provide("serverUrl", `http://127.0.0.1:${server.addr.port}`);
  return async () => {
    await server.shutdown();
    db.close();
  };
}
