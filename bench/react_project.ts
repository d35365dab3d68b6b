// A React project on jsdom. Its test files use only globals, so all three runners get the same ones.

import { compareRuns, isWanted, NODE, RHUM } from "./compare.ts";
import type { Command } from "./measure.ts";
import { VITEST } from "./real_work.ts";
import { compareWithRunner } from "./toolchains.ts";

const [FILES, CASES] = [40, 8];
const PACKAGES = [
  "react",
  "@testing-library/react",
  "@testing-library/jest-dom",
];

const component = (n: number): string =>
  `import { useState } from "react";
export function List${n}({ onAdd }: { onAdd(text: string): void }) {
  const [items, setItems] = useState<string[]>([]);
  const [text, setText] = useState("");
  const add = () => (onAdd(text), setItems([...items, text]), setText(""));
  return <section>
    <label>Item ${n} <input value={text} onChange={(event) => setText(event.target.value)} /></label>
    <button onClick={add}>Add</button>
    <ul>{items.map((item) => <li key={item} data-testid="item">{item}</li>)}</ul>
  </section>;
}`;

const spec = (n: number): string =>
  `import { fireEvent, render, screen } from "@testing-library/react";
import { List${n} } from "./list${n}.tsx";
const mocks = typeof vi === "undefined" ? jest : vi;
describe("List${n}", () => {
  for (let i = 0; i < ${CASES}; i++) {
    it("case " + i, async () => {
      const onAdd = mocks.fn();
      render(<List${n} onAdd={onAdd} />);
      fireEvent.change(screen.getByLabelText("Item ${n}"), { target: { value: "item " + i } });
      fireEvent.click(screen.getByText("Add"));
      expect(await screen.findByTestId("item")).toHaveTextContent("item " + i);
      expect(onAdd).toHaveBeenCalledWith("item " + i);
    });
  }
});`;

/** Times the project on Rhum's `compat`, `--vitest` and `--jest`, on Vitest and on Jest. */
export async function compareReact(): Promise<void> {
  const title = "A React project on jsdom";
  const titleFor = (runner: string): string => `React under --${runner}`;
  if (![title, titleFor("vitest"), titleFor("jest")].some(isWanted)) return;
  const setup = "./react/setup.ts";
  const jsc = {
    parser: { syntax: "typescript", tsx: true },
    transform: { react: { runtime: "automatic" } },
  };
  const files: Record<string, string> = {
    [setup]: 'import "@testing-library/jest-dom";',
    "react.deno.json": JSON.stringify({
      lock: false,
      // Given `--config`, Deno does not read package.json.
      nodeModulesDir: "manual",
      imports: Object.fromEntries(
        PACKAGES.map((name) => [name, `npm:${name}`]),
      ),
      compilerOptions: { jsx: "react-jsx", jsxImportSource: "react" },
      rhum: { compat: "vitest", dom: "jsdom", globals: true, setup },
    }),
    "react.vitest.js": `export default ${
      JSON.stringify({
        test: {
          dir: "react",
          environment: "jsdom",
          globals: true,
          setupFiles: setup,
        },
      })
    }`,
    "react.jest.json": JSON.stringify({
      roots: ["react"],
      testEnvironment: "jsdom",
      setupFilesAfterEnv: [setup],
      transform: { "\\.tsx?$": ["@swc/jest", { jsc }] },
    }),
  };
  for (let n = 0; n < FILES; n++) {
    files[`react/list${n}.tsx`] = component(n);
    files[`react/list${n}.test.tsx`] = spec(n);
  }
  Deno.mkdirSync("react", { recursive: true });
  for (const [path, text] of Object.entries(files)) {
    Deno.writeTextFileSync(path, text);
  }

  const workers = `--maxWorkers=${navigator.hardwareConcurrency}`;
  const rhum: Command = [
    ...RHUM,
    "react",
    "--config=react.deno.json",
    "-A",
    "--no-check",
  ];
  const vitest: Command = [...VITEST, "--config=react.vitest.js", workers];
  await compareRuns(title, FILES * CASES, 3, {
    "Rhum": [...rhum, "--parallel"],
    "Rhum with --no-isolate": [...rhum, "--no-isolate"],
    "Vitest": vitest,
    "Jest": [
      NODE,
      "node_modules/jest/bin/jest.js",
      "--config=react.jest.json",
      workers,
    ],
  });
  await compareWithRunner(titleFor("vitest"), FILES * CASES, "vitest", "react.vitest.js");
  await compareWithRunner(titleFor("jest"), FILES * CASES, "jest", "react.jest.json");
}
