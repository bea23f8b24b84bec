import type { RepairMethod } from "../../repair/repairTypes.ts";

export interface RepairOptions {
  /** "auto" finds the nearest ready mesh; "ascent" is the method of Bucki et al. 2011. */
  method?: RepairMethod;
  /** Elements under this Jacobian ratio are not ready. 1/30 by default. */
  minJR?: number;
  /** Elements under this scaled Jacobian are repaired too, up to it. */
  minScaledJacobian?: number;
  /** No node moves further than this, in the mesh's unit. */
  maxMove?: number;
  /** Names of node sets that must not move. */
  fixedSets?: string[];
}
