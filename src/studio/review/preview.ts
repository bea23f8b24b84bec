import type { Surface } from "../../mesh/surface.ts";
import type { Frame } from "../work/film/frames.ts";

/** A quick guess at a morph, drawn while its input is in the user's hand. It is never judged, stored or exported. */
export interface Preview extends Frame {
  /** Per node in per cent, and where its scale ends. */
  stretch: { values: Float64Array; end: number };
  meanEdge: number;
  /** What is said under it, if there is more to say than that it is a preview. */
  caption?: string;
  /** The patient that it was made for, where that is not the project's. */
  surfaces?: Surface[];
}
