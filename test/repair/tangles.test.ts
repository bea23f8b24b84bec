import { expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { seededRandom } from "../../src/geometry/random.ts";
import { type MendScope, mend } from "../../src/repair/mend.ts";
import { USUAL_LIMITS } from "../../src/repair/repairTypes.ts";
import { gridMesh } from "../support/gridMesh.ts";

it("gives up a large tangle on a morph's last try in fewer rounds, and leaves it no worse and not ready", () => {
  const random = seededRandom(1);
  const grid = gridMesh("hex8", 8);
  const mesh = { ...grid, positions: grid.positions.map((x) => x + 1.6 * (random() - 0.5)) };
  const run = (origin: MendScope["origin"]) => {
    let rounds = 0;
    const mended = drain(mend(mesh, { ...USUAL_LIMITS, maxMove: 0.3 }, { origin }), () => rounds++);
    return { ...mended, rounds };
  };
  const own = run("own");
  const last = run("last");
  expect(last.rounds).toBeLessThan(0.6 * own.rounds);
  expect(last.unmended.length).toBeGreaterThan(300);
  expect(last.after.defect.every((defect, e) => !defect || last.before.defect[e])).toBe(true);
});
