import { joinNotes } from "../../base/words.ts";
import { type Fields, type Written, writeMesh } from "../../io/write.ts";
import { type Mesh, nodeCountOf } from "../../mesh/mesh.ts";
import { forEachMidNode } from "../../mesh/quadratic.ts";
import type { Mapping, MaterialsSummary } from "../materials/result.ts";
import { withMapping } from "../materials/withMapping.ts";
import type { Report } from "../verdict/result.ts";
import type { OutputOptions } from "./options.ts";
import { makeQuadratic, type QuadraticScope } from "./quadratic.ts";
import type { QuadraticResult } from "./result.ts";

export interface WrittenMesh extends Written {
  /** What the files hold, if it was made quadratic. */
  quadratic?: QuadraticResult;
  /** The materials that it was given. */
  mapping?: Mapping;
}

export interface MaterialsScope {
  /** Takes materials from a scan. It is given the mesh as it will be written, since curved edges take in more of the bone. */
  mapMaterials?(mesh: Mesh): Mapping;
}

function writeMapped(mesh: Mesh, fileName: string, fields: Fields, { mapMaterials }: MaterialsScope): WrittenMesh {
  const mapping = mapMaterials?.(mesh);
  if (!mapping) return writeMesh(mesh, fileName, fields);
  return {
    ...writeMesh(mapping.mesh, fileName, { ...fields, element: { ...fields.element, ...mapping.fields } }),
    mapping,
  };
}

/** A new node takes the mean of its edge's ends, but a distance of −1, which was not measured, stays so. */
function extendedFields(
  { node = {}, element = {} }: Fields,
  count: number,
  { mesh, quality }: QuadraticResult,
): Fields {
  const extended = Object.entries(node).map(([name, values]): [string, Float64Array] => {
    const width = values.length / count;
    const all = new Float64Array(width * nodeCountOf(mesh));
    all.set(values);
    forEachMidNode(mesh, (mid, a, b) => {
      for (let k = 0; mid >= count && k < width; k++) {
        const from = all[width * a + k];
        const to = all[width * b + k];
        all[width * mid + k] = name === "distance" && Math.min(from, to) < 0 ? -1 : (from + to) / 2;
      }
    });
    return [name, all];
  });
  const measured = Object.entries({ JR: quality.jr, scaledJacobian: quality.scaledJacobian });
  return {
    node: Object.fromEntries(extended),
    element: { ...element, ...Object.fromEntries(measured.filter(([name]) => name in element)) },
  };
}

/** Writes a job's mesh as `writeMesh` does, or with quadratic elements if they are asked for. */
export function writeResultMesh(
  mesh: Mesh,
  fileName: string,
  fields: Fields,
  asked: OutputOptions & QuadraticScope & MaterialsScope,
): WrittenMesh {
  if (!asked.quadratic) return writeMapped(mesh, fileName, fields, asked);
  const isDeck = /\.inp$/i.test(fileName);
  const quadratic = makeQuadratic(mesh, asked, isDeck);
  const written = writeMapped(
    quadratic.mesh,
    fileName,
    isDeck ? {} : extendedFields(fields, nodeCountOf(mesh), quadratic),
    asked,
  );
  const { ready, verdict, notes } = quadratic.report;
  const warning = ready ? [] : [`With quadratic elements: ${verdict}`];
  return { ...written, notes: joinNotes(warning, notes, written.notes), quadratic };
}

/** A job's report, with the counts and quality of the mesh that was written. It is ready only if both meshes are. */
function asQuadratic<Kind extends Report>(report: Kind, { quadratic }: WrittenMesh): Kind {
  if (!quadratic) return report;
  const { nodes, elements, quality, ready, verdict } = quadratic.report;
  return { ...report, nodes, elements, quality, ...(report.ready && !ready ? { ok: false, ready, verdict } : {}) };
}

/** A job's report, brought up to date with what was done to its mesh in writing it. */
export function asWritten<Kind extends Report>(
  report: Kind,
  written: WrittenMesh,
): Kind & { materials?: MaterialsSummary } {
  return written.mapping ? withMapping(asQuadratic(report, written), written.mapping) : asQuadratic(report, written);
}
