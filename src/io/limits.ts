import { InputError } from "../base/errors.ts";
import { firstNonFinite } from "../geometry/points.ts";
import { flagsAt, indicesWhere } from "../mesh/mesh.ts";

export const EXPORT_AGAIN = "Export or copy the file again.";

/** Refuses a header's `count` of things, each of at least `bytesEach`, that `available` bytes cannot hold. */
export function checkClaim(file: string, count: number, what: string, bytesEach: number, available: number): void {
  if (Number.isInteger(count) && count >= 0 && count * bytesEach <= available) return;
  throw new InputError(
    file,
    `It is cut off or damaged: it announces ${count} ${what} but has no room for them.`,
    EXPORT_AGAIN,
  );
}

export function checkFinite(file: string, positions: Float64Array): void {
  const bad = firstNonFinite(positions);
  if (bad < 0) return;
  const problem = `Point ${Math.floor(bad / 3) + 1} has the coordinate ${positions[bad]}.`;
  throw new InputError(file, problem, "Correct or remove that point.");
}

/**
 * For formats with neither counts nor a closing mark, where a cut can leave a well-formed file. It shows as text
 * that stops mid-line, and as points that none of the `cells` (their point indices, in a row) has come to use.
 */
export function checkEnding(file: string, bytes: Uint8Array, cells: Uint32Array, pointCount: number): void {
  if ((bytes.at(-1) ?? 0) <= 32) return;
  // A few loose points are usual: reference nodes, or the leftovers of editing.
  if (pointCount - indicesWhere(flagsAt(cells, pointCount)).length <= 10 + 0.02 * pointCount) return;
  const problem = "It seems to be cut off: it stops mid-line, with many of its points not yet used.";
  throw new InputError(file, problem, `${EXPORT_AGAIN} If it is whole, end it with a line break.`);
}

/** For a file that goes on past what its header counts. `amount` says how far. */
export const leftOverNote = (amount: string): string =>
  `Data is left over after what its header counts (${amount}), and was not read: check that the surface is whole.`;
