import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The browser's one file takes about as long as all the others, so it starts first and they run beside it. */
class BrowserFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const rank = ({ moduleId }: TestSpecification): number => Number(!moduleId.includes("/browser/"));
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}

/** These touch no global state, so they share a process, and with it the loading and warming of the numerical code. */
const CORE = "test/{blocks,geometry,hermite,io,jobs,mesh,quality,register,repair,samples}/*.test.ts";

export default defineConfig({
  test: {
    // Generous, since these only catch hangs: speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    maxWorkers: 2,
    sequence: { sequencer: BrowserFirst },
    projects: [
      { extends: true, test: { name: "app", include: ["test/**/*.test.ts"], exclude: [CORE] } },
      { extends: true, test: { name: "core", include: [CORE], isolate: false } },
    ],
  },
});
