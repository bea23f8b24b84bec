import type { Surface } from "../../mesh/surface.ts";
import { surfaceShape } from "../options/dataShapes.ts";
import { data, type OptionTable, onOrOff } from "../options/declare.ts";
import { REPAIR_OPTIONS } from "../repair/options.ts";
export interface CheckOptions {
  /** Also measure the distances to this surface, and judge the fit. */
  patient?: Surface;
  /** The patient shows only part of the mesh. */
  partial?: boolean;
  /** Elements under this Jacobian ratio are not ready. 1/30 by default. */
  minJR?: number;
}

/** @internal The table stays out of the package's types, which must not need valibot. */
export const CHECK_OPTIONS = {
  patient: {
    label: "Patient",
    help: "also measure the distances to this surface",
    ...data<Surface>(surfaceShape, "Give a surface as readSurface returns it."),
    show: ({ name }: Surface): string => name,
  },
  partial: {
    label: "Partial data",
    flag: "--partial",
    help: "the patient covers only part of the mesh",
    ...onOrOff,
    unusedBecause: ({ patient }: CheckOptions): string | false => !patient && "there is no patient",
  },
  minJR: REPAIR_OPTIONS.minJR,
} satisfies OptionTable<CheckOptions>;
