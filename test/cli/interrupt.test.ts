import { expect, it, vi } from "vitest";
import { loadMesh, saveFiles } from "../../src/cli/files.ts";
import { writeMesh } from "../../src/io/write.ts";
import { atlasmorph } from "../support/commandLine.ts";
import { scratchFolder } from "../support/scratch.ts";
import { expectReady, hornMesh } from "../support/shapes.ts";

const at = scratchFolder();

it("keeps the best mesh so far on Ctrl-C, and then leaves the signal alone", async () => {
  saveFiles(at("any"), writeMesh(hornMesh("hex8", 4), "horn.inp").files);
  const improve = async () => {
    const { code, stdout, stderr } = await atlasmorph(
      "repair",
      at("horn.inp"),
      "--improve",
      "-o",
      at("out.inp"),
      "--json",
    );
    return { code, stderr, ...JSON.parse(stdout) };
  };
  const whole = await improve();
  const listeners = process.listenerCount("SIGINT");
  // A real signal would reach the test runner too, so the command's own listener is called in its place.
  const once = vi.spyOn(process, "once").mockImplementationOnce((signal, listener) => {
    expect(signal).toBe("SIGINT");
    setImmediate(() => setImmediate(listener));
    return process.on(signal, listener);
  });
  const stopped = await improve().finally(() => once.mockRestore());

  expect(stopped).toMatchObject({ code: 0, repair: { improvement: { stopped: true } } });
  expect(stopped.stderr).toContain("Improving… Ctrl-C keeps the best so far.\n");
  expect(stopped.verdict).toContain("when it was stopped");
  expect(stopped.quality.minScaledJacobian).toBeLessThan(whole.quality.minScaledJacobian);
  expectReady(loadMesh(at("out.inp")).mesh);
  expect(process.listenerCount("SIGINT")).toBe(listeners);
});
