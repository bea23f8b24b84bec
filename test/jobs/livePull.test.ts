import { expect, it } from "vitest";
import { drain } from "../../src/base/job.ts";
import { add, distance, pointAt } from "../../src/geometry/vec3.ts";
import { LivePull } from "../../src/jobs/morph/livePull.ts";
import { morphJob } from "../../src/jobs/morph/morph.ts";
import { meanEdgeLength } from "../../src/mesh/mesh.ts";
import { skinOf } from "../../src/mesh/skin.ts";
import { prepareTarget } from "../../src/register/scene/target.ts";
import { gapsBetween, hornMesh, hornPatient, mean, posed, randomPose } from "../support/shapes.ts";

it.each([false, true])("slides a node along the patient as the full run then does (mirrored: %s)", (mirrored) => {
  const [atlas, patient] = [hornMesh(), posed(hornPatient(), randomPose(3, 1, mirrored))];
  const result = drain(morphJob(atlas, patient));
  const edge = meanEdgeLength(result.mesh);
  const { nodes } = skinOf(atlas);
  const node = nodes[nodes.length >> 1];
  const from = pointAt(result.mesh.positions, node);
  const live = new LivePull(result, patient, {});
  const { positions, goal } = live.pull(node, add(from, [0.7 * edge, 0.7 * edge, 0.7 * edge]));
  const pull = distance(from, goal);
  expect(pull).toBeGreaterThan(0.3 * edge);
  expect(distance(pointAt(positions, node), goal)).toBeLessThan(0.3 * pull);
  const gaps = prepareTarget(patient).tree.distances(positions);
  expect(mean(Array.from(nodes, (n) => gaps[n]))).toBeLessThan(0.1 * edge);
  expect(mean(gapsBetween(live.pull(node, from).positions, result.mesh.positions))).toBeLessThan(0.1 * edge);

  const marks = (point: number[]) => ({ name: "pull", names: ["pull"], positions: Float64Array.from(point) });
  const options = { atlasLandmarks: marks(pointAt(atlas.positions, node)), patientLandmarks: marks(goal) };
  const { mesh, report } = drain(morphJob(atlas, patient, options));
  expect(report.ready).toBe(true);
  expect(distance(pointAt(mesh.positions, node), goal)).toBeLessThan(0.5 * pull);
});
