import { expect, it, vi } from "vitest";
import { kernels } from "../src/base/kernels.ts";

it("says so where WebAssembly is switched off, and works once it is on", () => {
  vi.stubGlobal("WebAssembly", undefined);
  expect(() => kernels.largestEntry([1, -2, 0, 0])).toThrow(/WebAssembly with SIMD is missing or switched off/);
  vi.unstubAllGlobals();
  expect(kernels.largestEntry([1, -2, 0, 0])).toBe(2);
});
