import { drain } from "../../src/base/job.ts";
import { add, pointAt } from "../../src/geometry/vec3.ts";
import { LivePull } from "../../src/jobs/morph/livePull.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { skinOf } from "../../src/mesh/skin.ts";
import { jacobianRatios } from "../../src/quality/meshQuality.ts";
import { realMesh, realSurface } from "../support/realCases.ts";
import { printTable } from "./harness.ts";

function medianSeconds(count: number, work: (turn: number) => unknown) {
  const times = Array.from({ length: count }, (_, turn) => {
    const started = performance.now();
    work(turn);
    return (performance.now() - started) / 1000;
  });
  return times.sort((a, b) => a - b)[count >> 1];
}

/** What the worker does for one move of the pointer, the histogram's ratios included, beside a warm morph. */
export function benchLive() {
  const [atlas, patient] = [realMesh("femur/atlas-hex.inp"), realSurface("femur/patients/z001_L.ply")];
  const result = drain(morphJob(atlas, patient));
  const morph = medianSeconds(7, () => drain(morphJob(atlas, patient)));
  const live = new LivePull(result, patient, {});
  const node = skinOf(atlas).nodes[700];
  const update = medianSeconds(31, (turn) => {
    const { positions } = live.pull(
      node,
      add(pointAt(result.mesh.positions, node), [0.2 * turn, 0.2 * turn, 0.3 * turn]),
    );
    jacobianRatios({ ...result.mesh, positions });
  });
  printTable(
    "Dragging on the femur",
    ["one update, seconds", "a warm morph", "ratio"],
    [[update, morph, update / morph]],
  );
}
