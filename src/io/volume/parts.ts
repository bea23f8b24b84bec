import type { ElasticMaterial, Mesh } from "../../mesh/mesh.ts";
import { highestOf, regionNumbers, smallestSets } from "./exporting.ts";

/** Elements of one region and one material: what solvers call a part or a property. */
export interface Part {
  number: number;
  /** That of the smallest set that its elements are in. */
  name?: string;
  material?: ElasticMaterial;
}

/** Per element, the index of its material; −1 if it has none. */
export function materialIndices({ types, materials = [] }: Mesh): Int32Array {
  const indices = new Int32Array(types.length).fill(-1);
  for (const [index, { elements }] of materials.entries()) for (const element of elements) indices[element] = index;
  return indices;
}

/** `numbers` has each element's part. A part has its region's number, unless another material took that first. */
export function partsOf(mesh: Mesh): { numbers: Int32Array; parts: Part[] } {
  const regions = regionNumbers(mesh, []);
  const sets = smallestSets(mesh);
  const materials = materialIndices(mesh);
  const byRegion = new Map<number, Map<number, Part>>();
  let highest = highestOf(regions);
  const numbers = regions.map((region, e) => {
    const byMaterial = byRegion.get(region) ?? new Map<number, Part>();
    const part = byMaterial.get(materials[e]) ?? {
      number: byMaterial.size ? ++highest : region,
      name: byMaterial.size ? undefined : mesh.elementSets[sets[e]]?.name,
      material: mesh.materials?.[materials[e]],
    };
    byRegion.set(region, byMaterial.set(materials[e], part));
    return part.number;
  });
  return { numbers, parts: [...byRegion.values()].flatMap((byMaterial) => [...byMaterial.values()]) };
}
