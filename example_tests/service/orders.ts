// The service under test: orders in SQLite, served over HTTP.

import type { DatabaseSync } from "node:sqlite";

export function migrate(db: DatabaseSync): void {
  db.exec(`CREATE TABLE products (name TEXT PRIMARY KEY, price INTEGER NOT NULL);
    CREATE TABLE orders (id INTEGER PRIMARY KEY, item TEXT NOT NULL REFERENCES products);
    INSERT INTO products VALUES ('tea', 3), ('coffee', 4), ('cocoa', 5);`);
}

export function createOrder(db: DatabaseSync, item: string): number {
  return Number(db.prepare("INSERT INTO orders (item) VALUES (?)").run(item).lastInsertRowid);
}

export function listOrders(db: DatabaseSync): string[] {
  return db.prepare("SELECT item FROM orders ORDER BY id").all().map(({ item }) => String(item));
}

export function exportOrders(db: DatabaseSync, path: string): Promise<void> {
  return Deno.writeTextFile(path, listOrders(db).join("\n"));
}

/** Answers `GET /prices/NAME` on a free port. */
export function serve(db: DatabaseSync): Deno.HttpServer<Deno.NetAddr> {
  return Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const name = /^\/prices\/(\w+)$/.exec(new URL(request.url).pathname)?.[1] ?? "";
    const product = db.prepare("SELECT price FROM products WHERE name = ?").get(name);
    return product ? Response.json(product) : new Response(null, { status: 404 });
  });
}
