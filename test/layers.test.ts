import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it } from "vitest";

const LAYERS =
  "base geometry mesh quality register hermite io repair blocks samples jobs report project library studio cli".split(
    " ",
  );

const root = fileURLToPath(new URL("../src", import.meta.url));
const files = (readdirSync(root, { recursive: true }) as string[]).filter((path) => /\.tsx?$/.test(path));
const layerOf = (path: string) => LAYERS.indexOf(path.split(sep)[0]);
const importsOf = (path: string) =>
  [...readFileSync(join(root, path), "utf8").matchAll(/(?:^import|\bfrom|\bimport\()\s*"([^"\s]+)"/gm)].map(
    ([, name]) => name,
  );

it("keeps every source file in a layer", () => {
  expect(files.length).toBeGreaterThan(50);
  expect(files.filter((path) => layerOf(path) < 0)).toEqual([]);
});

it("imports only from the same layer or an earlier one", () => {
  const offences = files.flatMap((path) =>
    importsOf(path)
      .filter(
        (name) => name.startsWith(".") && layerOf(relative(root, resolve(root, dirname(path), name))) > layerOf(path),
      )
      .map((name) => `${path} imports ${name}`),
  );
  expect(offences).toEqual([]);
});

it("keeps Node to the command line, and React and three to the studio", () => {
  const users = (pattern: RegExp) =>
    new Set(
      files.filter((path) => importsOf(path).some((name) => pattern.test(name))).map((path) => LAYERS[layerOf(path)]),
    );
  expect(users(/^node:/)).toEqual(new Set(["cli"]));
  expect(users(/^(react|three|zustand|@react-three)/)).toEqual(new Set(["studio"]));
});
