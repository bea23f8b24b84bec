import { type OptionTable, onOrOff } from "../options/declare.ts";

/** How any job's mesh is written. */
export interface OutputOptions {
  /** Gives the elements mid-side nodes. */
  quadratic?: boolean;
}

/** @internal The table stays out of the package's types, which must not need valibot. */
export const OUTPUT_OPTIONS = {
  quadratic: {
    label: "Quadratic elements",
    flag: "--quadratic",
    help: "write 20-node bricks or 10-node tets, which bend truly but take longer to solve",
    ...onOrOff,
  },
} satisfies OptionTable<OutputOptions>;
