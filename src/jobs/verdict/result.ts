// What the results of all jobs share. All of it is plain data; a report is JSON, and is what `--json` prints.

import type { Vec3 } from "../../geometry/vec3.ts";
import type { MovedKeyword } from "../../io/space/findings.ts";
import type { ElementName } from "../../mesh/elementTypes.ts";
import type { DistanceSummary } from "../../quality/distanceSummary.ts";
import type { QualitySummary } from "../../quality/meshQuality.ts";

export type WarningKind =
  | "poor-fit"
  | "uncovered"
  | "distorted"
  | "self-intersecting"
  | "doubtful-pose"
  | "looks-partial"
  | "several-bodies"
  | "in-pieces"
  | "missing-part"
  | "one-pose"
  | "overlap"
  | "local-strain"
  | "size"
  | "landmarks"
  | "off-scan"
  | "metal"
  | "not-ct"
  | "mixed-units"
  | "deck";

/** What one button, or one option, can do about a warning. */
export type Remedy =
  /** The numbers of the bodies that fit alike, for the option `body`. */
  | { kind: "choose-body"; bodies: number[] }
  /** Among the report's `rivals`. */
  | { kind: "choose-pose" }
  /** The pairs that the morph went by: 3 numbers a name, on each side. */
  | { kind: "mend-landmarks"; names: string[]; atlas: number[]; patient: number[] }
  | { kind: "accept-size" | "morph-partial" | "paint-out" | "place-landmarks" }
  /** `atlas` is the built-in one that fits, if one is known to. */
  | { kind: "other-atlas"; atlas?: string };

/** A reason not to trust a result, even if every element is ready. */
export interface Warning {
  kind: WarningKind;
  /** What is wrong, as a sentence. */
  message: string;
  /** What to try, as a sentence. */
  advice: string;
  /** Where it is worst, on the patient. */
  place: Vec3;
  remedy?: Remedy;
  /** It most likely follows from an earlier warning, and will go with that one. */
  consequence?: true;
}

export interface FitSummary {
  nodesToPatient: DistanceSummary;
  patientToMesh: DistanceSummary;
}

export interface Report {
  /** Every element is ready and there is no warning: exit code 0. */
  ok: boolean;
  /** Every element is ready. */
  ready: boolean;
  /** "Ready for simulation. Mean gap 0.1 mm. 3 regions repaired." */
  verdict: string;
  /** What was assumed or done unasked, a sentence each. */
  notes: string[];
  warnings: Warning[];
  /** The keywords of the deck, besides nodes and elements, that move with the mesh. Absent if there are none. */
  moved?: MovedKeyword[];
  nodes: number;
  elements: Partial<Record<ElementName, number>>;
  /** The unit of lengths, as guessed from the anatomy's size: files do not state it. */
  unit: "mm" | "m";
  quality: QualitySummary;
  /** From the inputs parsed to the result in memory. */
  seconds: number;
}

export type Tone = "good" | "warn" | "bad";
