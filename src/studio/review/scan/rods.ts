import type { Vec3 } from "../../../geometry/vec3.ts";
import { lineThrough, rodValue } from "../../../jobs/materials/calibration.ts";
import { notify } from "../../kit/notices.ts";
import { editScan, type Rod, useScan } from "../../work/scanStore.ts";

/** The scan is calibrated once two rods have their densities, if the denser is the brighter. */
export function setRods(rods: Rod[]): void {
  const known = rods.flatMap(({ value, density }) =>
    density === undefined ? [] : [{ value, density: density / 1000 }],
  );
  const line = lineThrough(known);
  const calibration = line[1] > 0 && line.every(Number.isFinite) ? line : undefined;
  const { options } = useScan.getState();
  editScan({ rods, options: `${calibration}` === `${options.calibration}` ? options : { ...options, calibration } });
}

export function addRod(centre: Vec3): void {
  const { scan, rods = [] } = useScan.getState();
  const value = scan ? rodValue(scan, centre) : Number.NaN;
  if (Number.isNaN(value)) notify("info", "That is outside the scan. Click the middle of a rod.");
  else setRods([...rods, { centre, value }]);
}
