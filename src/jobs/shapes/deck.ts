// Brings a job's report up to date with what the mesh's deck says about space.
import { carryDeck } from "../../io/space/carryDeck.ts";
import { MOVED_WORDS, type MovedKeyword, movedNotes } from "../../io/space/findings.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { PointMap } from "../../register/warp/invertMap.ts";
import type { Warning } from "../verdict/result.ts";
import { READY, UNTRUE_DECK } from "../verdict/verdict.ts";

interface Judged {
  ok: boolean;
  verdict: string;
  notes: string[];
  warnings?: Warning[];
}

/** The mesh, to be written with its loads turned or as they are. */
export const withLoadsTurned = (mesh: Mesh, turnsLoads: boolean | undefined): Mesh =>
  !!mesh.turnsLoads === !!turnsLoads ? mesh : { ...mesh, turnsLoads };

/**
 * Lists what will be moved with the mesh, and warns of what cannot be, in place of what the report said of that before.
 * `warp` took the mesh `given` to this one, and places the points that the deck names.
 */
export function withDeck<Result extends { mesh: Mesh; report: Judged }>(
  result: Result,
  warp?: { given: Mesh; map: PointMap },
): Result & { report: { warnings: Warning[]; moved?: MovedKeyword[] } } {
  const { mesh, moved, untrue } = carryDeck(result.mesh, warp);
  const { report } = result;
  const others = (report.warnings ?? []).filter(({ kind }) => kind !== "deck");
  const wasOnlyFlaw = report.verdict.startsWith(UNTRUE_DECK);
  const verdict = wasOnlyFlaw ? report.verdict.replace(UNTRUE_DECK, READY) : report.verdict;
  return {
    ...result,
    mesh,
    report: {
      ...report,
      ok: (report.ok || wasOnlyFlaw) && untrue.length === 0,
      verdict: untrue.length ? verdict.replace(READY, UNTRUE_DECK) : verdict,
      notes: [...report.notes.filter((note) => !note.startsWith(MOVED_WORDS)), ...movedNotes(moved)],
      warnings: [...others, ...untrue.map((fault): Warning => ({ kind: "deck", ...fault }))],
      ...((moved.length > 0 || "moved" in report) && { moved }),
    },
  };
}
