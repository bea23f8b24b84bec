import { readdirSync, readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { fractionalPower } from "../../src/geometry/portable.ts";

/** The operator and the functions whose last bit the language leaves to the engine. */
const ENGINE_MATH = /\s\*\*=?\s|Math\.(pow|a?(sin|cos|tan)h?|atan2|hypot|log\w*|exp\w*|cbrt|random)\b/;

it.each(["hermite", "geometry", "jobs/hermite", "jobs/host"])(
  "leaves nothing in src/%s to the engine's mathematics",
  (name) => {
    const folder = new URL(`../../src/${name}/`, import.meta.url);
    const files = (readdirSync(folder, { recursive: true }) as string[]).filter((path) => path.endsWith(".ts"));
    const offences = files.flatMap((path) =>
      readFileSync(new URL(path, folder), "utf8")
        .split("\n")
        .filter((line) => ENGINE_MATH.test(line.replace(/\/[/*].*/, "")))
        .map((line) => `${path}: ${line.trim()}`),
    );
    expect(files).not.toEqual([]);
    expect(offences).toEqual([]);
  },
);

it("raises to a fraction as the engine does, but for rounding", () => {
  for (const exponent of [0, 0.1, 1 / 3, 0.5, 0.875, 1])
    expect(fractionalPower(300, exponent) / 300 ** exponent).toBeCloseTo(1, 13);
});
