import type { Design } from "../../hermite/designs.ts";
import { DEFAULT_ROUNDS, DEFAULT_SOBOLEV, type FaceFitOptions } from "../../hermite/fit/faceFit.ts";
import type { HermiteMesh } from "../../hermite/hermiteMesh.ts";
import { FACE_TERMS } from "../../hermite/sobolev.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import { choice, number, numbers, type OptionTable, onOrOff } from "../options/declare.ts";
/** The first mesh: a design to make from the data, a Hermite mesh, or a block structure. */
export type FitStart = { design: Design } | { hermite: HermiteMesh } | { blocks: Mesh };

export interface HermiteFitOptions extends Omit<FaceFitOptions, "resumes"> {
  /** `false` leaves a given mesh where it is, however far from the data. */
  align?: boolean;
  /** After the fit, halve this many of the elements with the most error, and fit again. */
  refine?: number;
}

const isWhole = (least: number, most: number) => (count: number) =>
  Number.isInteger(count) && count >= least && count <= most;

/** @internal The table stays out of the package's types, which must not need valibot. */
export const HERMITE_OPTIONS = {
  sobolev: {
    label: "Sobolev weights",
    flag: "--sobolev <weights>",
    help: "five smoothing weights",
    ...numbers<readonly number[]>(FACE_TERMS.length, (weight) => weight >= 0, "Give 5 numbers, none of them negative."),
    default: DEFAULT_SOBOLEV,
  },
  rounds: {
    label: "Rounds",
    flag: "--rounds <count>",
    help: "of projecting and solving",
    ...number({ placeholder: String(DEFAULT_ROUNDS) }, isWhole(1, 100), "Give a whole number from 1 to 100."),
    default: DEFAULT_ROUNDS,
  },
  refine: {
    label: "Elements to refine",
    flag: "--refine <count>",
    help: "halve this many of the worst elements, and fit again",
    ...number({ placeholder: "None" }, isWhole(0, Infinity), "Give a whole number."),
  },
  align: {
    label: "Align first",
    flag: "--no-align",
    help: "leave a given mesh where it is before the fit",
    ...onOrOff,
    default: true,
  },
} satisfies OptionTable<HermiteFitOptions>;

/** @internal What shapes a first mesh that is made from the data. */
export const DESIGN_OPTIONS = {
  along: {
    label: "Elements along",
    flag: "--along <count>",
    help: "a design's elements along the data (default: 8 to 16)",
    ...number({ placeholder: "Automatic" }, isWhole(1, Infinity), "Give a whole number."),
  },
  around: {
    label: "Elements around",
    flag: "--around <count>",
    help: "a design's elements round it (default: 8, or 10 for a sheet)",
    ...number({ placeholder: "Automatic" }, isWhole(1, Infinity), "Give a whole number."),
  },
  basis: {
    label: "Basis",
    flag: "--basis <name>",
    help: "of a design; bicubic is a surface (default: tricubic)",
    ...choice({ tricubic: "Tricubic", "bicubic-linear": "Bicubic-linear", bicubic: "Bicubic surface" }),
  },
} satisfies OptionTable<Omit<Design, "name">>;
