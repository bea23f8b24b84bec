import type { Mesh } from "../../mesh/mesh.ts";
import type { MeshQuality } from "../../quality/meshQuality.ts";
import type { Report } from "../verdict/result.ts";

export interface QuadraticResult {
  mesh: Mesh;
  quality: MeshQuality;
  report: Report;
}
