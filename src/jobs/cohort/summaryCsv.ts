import { Output } from "../../io/bytes/text.ts";
import { csvText } from "../../io/landmarks/table.ts";
import type { PatientFigures, PatientRow } from "./rows.ts";

const COLUMNS: Record<string, Exclude<keyof PatientFigures, "classes">> = {
  mesh: "mesh",
  atlas: "atlasName",
  mirrored: "mirrored",
  patient_to_mesh_mean_mm: "meanGap",
  patient_to_mesh_max_mm: "maxGap",
  nodes_to_patient_mean_mm: "meanNodeGap",
  nodes_to_patient_max_mm: "maxNodeGap",
  min_jr: "minJR",
  mean_jr: "meanJR",
  regions_repaired: "regions",
  max_move_mm: "maxMove",
  distortion: "distortion",
};

/** It holds no timings, so that the same cohort always gives the same file. */
export function summaryCsv(rows: PatientRow[]): Uint8Array {
  const cell = (value: string | number | boolean = ""): string =>
    typeof value === "number" ? String(Number(value.toPrecision(6))) : csvText(String(value));
  const out = new Output();
  out.line(["patient", "file", "status", ...Object.keys(COLUMNS), "message", "notes"].join(","));
  for (const { name, file, status, figures, message, notes } of rows) {
    const measured = Object.values(COLUMNS).map((key) => figures?.[key]);
    out.line([name, file, status, ...measured, message, notes.join(" ")].map((value) => cell(value)).join(","));
  }
  return out.bytes();
}
