import type { Vec3 } from "../../geometry/vec3.ts";
import { DEFAULT_COUNTS } from "../../hermite/host/host.ts";
import { VOLUME_TERMS } from "../../hermite/sobolev.ts";
import { numbers, type OptionTable, onOrOff } from "../options/declare.ts";
import { DECK_OPTIONS, type DeckOptions } from "../shapes/options.ts";

export interface HostFitOptions extends DeckOptions {
  /** The host's elements along the embedded mesh's principal axes, the longest first. */
  counts?: Vec3;
  /** γ₁ to γ₁₀. A landmark weighs 1. By default, the smoothest host that still meets the landmarks is looked for. */
  sobolev?: readonly number[];
  /** `false` leaves a volume mesh's spoiled elements as they are. */
  repair?: boolean;
}

/** @internal The table stays out of the package's types, which must not need valibot. */
export const HOST_OPTIONS = {
  counts: {
    label: "Host's elements",
    flag: "--host <counts>",
    help: "the host's elements, longest axis first",
    ...numbers<Vec3>(3, (count) => Number.isInteger(count) && count > 0, "Give three whole numbers, as in 3x1x1."),
    default: DEFAULT_COUNTS,
    show: (counts: Vec3): string => counts.join("x"),
  },
  sobolev: {
    label: "Sobolev weights",
    flag: "--sobolev <weights>",
    help: "ten smoothing weights (default: the smoothest that meet the landmarks)",
    ...numbers<readonly number[]>(
      VOLUME_TERMS.length,
      (weight) => weight >= 0,
      "Give 10 numbers, none of them negative.",
    ),
  },
  repair: {
    label: "Repair",
    flag: "--no-repair",
    help: "leave spoiled elements as they are",
    ...onOrOff,
    default: true,
  },
  ...DECK_OPTIONS,
} satisfies OptionTable<HostFitOptions>;
