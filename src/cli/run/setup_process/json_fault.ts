/** Says which part of a value JSON would drop or change, if any. */
export function jsonFault(value: unknown, path = "it", above: object[] = []): string | undefined {
  if (value === null || typeof value === "string" || typeof value === "boolean") return;
  if (typeof value === "number") {
    if (Object.is(value, -0)) return `${path} is -0`;
    return Number.isFinite(value) ? undefined : `${path} is ${value}`;
  }
  if (value === undefined) return `${path} is undefined`;
  if (typeof value !== "object") return `${path} is a ${typeof value}`;
  if (above.includes(value)) return `${path} is a circular reference`;

  const isList = Array.isArray(value);
  const prototype = Object.getPrototypeOf(value);
  if (prototype !== null && prototype !== (isList ? Array : Object).prototype) {
    return `${path} is an instance of ${prototype.constructor?.name || "a class"}`;
  }
  const carried = new Set<PropertyKey>(
    isList ? Array.from(value, (_, i) => `${i}`) : Object.keys(value),
  );
  const lost = Reflect.ownKeys(value).find((key) =>
    !carried.has(key) && !(isList && key === "length")
  );
  if (lost !== undefined) return `${path} has the property ${String(lost)}, which would be dropped`;

  const [stem, chain] = [above.length === 0 ? "value" : path, [...above, value]];
  for (const key of carried as Set<string>) {
    const fault = jsonFault(
      Reflect.get(value, key),
      isList ? `${stem}[${key}]` : `${stem}.${key}`,
      chain,
    );
    if (fault) return fault;
  }
}
