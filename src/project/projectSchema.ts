import type { MorphResult } from "../jobs/morph/result.ts";
import type { RepairResult } from "../jobs/repair/result.ts";
import { contentOf } from "../jobs/shapes/shape.ts";
import { ELEMENT_TYPES } from "../mesh/elementTypes.ts";
import { elementCountOf, type Mesh, nodeCountOf } from "../mesh/mesh.ts";
import type { Landmarks, Surface } from "../mesh/surface.ts";
import { type HermiteWork, type HostWork, isHermite } from "./hermiteWork.ts";
import type { Project } from "./project.ts";

const arePoints = (positions: Float64Array): boolean =>
  positions instanceof Float64Array && positions.length % 3 === 0 && positions.every(Number.isFinite);

const areBelow = (indices: Uint32Array | number[], count: number): boolean =>
  indices.every((index) => index >= 0 && index < count);

function isMesh(mesh: Mesh): boolean {
  const { types, offsets, connectivity } = mesh;
  const [nodes, elements] = [nodeCountOf(mesh), elementCountOf(mesh)];
  return (
    typeof mesh.name === "string" &&
    arePoints(mesh.positions) &&
    mesh.nodeIds.length === nodes &&
    mesh.elementIds.length === elements &&
    offsets[elements] === connectivity.length &&
    types.every((code, e) => ELEMENT_TYPES[code]?.nodeCount === offsets[e + 1] - offsets[e]) &&
    areBelow(connectivity, nodes) &&
    mesh.nodeSets.every(({ members }) => areBelow(members, nodes)) &&
    mesh.elementSets.every(({ members }) => areBelow(members, elements))
  );
}

const isSurface = ({ name, positions, triangles }: Surface): boolean =>
  typeof name === "string" &&
  arePoints(positions) &&
  triangles.length % 3 === 0 &&
  areBelow(triangles, positions.length / 3);

const areLandmarks = ({ names, positions }: Landmarks): boolean =>
  arePoints(positions) && positions.length === 3 * names.length && names.every((name) => typeof name === "string");

function isResultOf(
  input: Mesh | undefined,
  { mesh, quality, unrepaired, report }: MorphResult | RepairResult,
): boolean {
  return (
    isMesh(mesh) &&
    [input?.positions, unrepaired].every((positions) => positions?.length === mesh.positions.length) &&
    [quality.jr, quality.scaledJacobian, quality.defect].every(({ length }) => length === elementCountOf(mesh)) &&
    typeof report.verdict === "string" &&
    [report.notes, report.warnings].every(Array.isArray) &&
    (report.repair?.regions ?? []).every(
      (region) => areBelow(region.elements, elementCountOf(mesh)) && areBelow(region.movedNodes, nodeCountOf(mesh)),
    )
  );
}

const isHermiteWork = ({ data, start, result }: HermiteWork): boolean =>
  isSurface(data) &&
  ("design" in start || ("hermite" in start ? isHermite(start.hermite) : isMesh(start.blocks))) &&
  (!result || isHermite(result.hermite));

function isHostWork({ slave, from, to, host, repaired }: HostWork): boolean {
  const content = contentOf(slave);
  return (
    ("values" in content ? isHermite(content) : "types" in content ? isMesh(content) : arePoints(content.positions)) &&
    [from, to].every((list) => !list || areLandmarks(list)) &&
    (!host || isHermite(host.mesh)) &&
    (!repaired || isMesh(repaired.mesh))
  );
}

/** What keeps a project from being shown, as a clause; undefined if nothing does. It throws where a part is missing. */
export function projectFault({ morph, repair, blocks, hermite, host }: Project): string | undefined {
  const { labels = [], atlasLandmarks, patientLandmarks } = morph.options;
  const surfaces = [morph.patient, ...labels.map(({ surface }) => surface)];
  const sound: Record<string, boolean> = {
    "its atlas": isMesh(morph.atlas),
    "its patient": surfaces.every((surface) => !surface || isSurface(surface)),
    "a list of landmarks": [atlasLandmarks, patientLandmarks, morph.carry].every((list) => !list || areLandmarks(list)),
    "its morph": !morph.result || isResultOf(morph.atlas, morph.result),
    "its mesh to repair": typeof repair.options === "object" && (!repair.mesh || isMesh(repair.mesh)),
    "its blocks":
      !blocks ||
      (isSurface(blocks.surface) && [blocks.structure, blocks.result?.mesh].every((mesh) => !mesh || isMesh(mesh))),
    "its Hermite fit": !hermite || isHermiteWork(hermite),
    "its host": !host || isHostWork(host),
    "its repair": !repair.result || isResultOf(repair.mesh, repair.result),
  };
  const part = Object.keys(sound).find((name) => !sound[name]);
  return part && `${part} does not hold together`;
}
