import { counted } from "../../base/words.ts";
import { centroidOf } from "../../geometry/points.ts";
import type { Vec3 } from "../../geometry/vec3.ts";
import { placeIn } from "../bytes/scanner.ts";
import type { SourceContent } from "../volume/readVolume.ts";
import type { Carrier, Fault } from "./carrier.ts";

/** A keyword whose numbers are changed when the deck is written, with the file and line of the first. */
export interface MovedKeyword {
  keyword: string;
  file: string;
  line: number;
  count: number;
}

export interface DeckFindings {
  moved: MovedKeyword[];
  /** What no longer holds, in the words of a warning. */
  untrue: { message: string; advice: string; place: Vec3 }[];
}

/** A warning names this many lines of one keyword, and counts the rest. */
const MOST_LINES = 8;

export function findingsOf({ motion, moved, faults }: Carrier): DeckFindings {
  const { mesh } = motion;
  const { files, origins } = (mesh.source?.content ?? { files: [] }) as SourceContent;
  const placeOf = (at: number): { file: string; line: number } =>
    placeIn({ name: mesh.name, bytes: files[0], origins }, at);
  const alike = new Map<string, Fault[]>();
  for (const fault of faults.values()) {
    const key = `${fault.keyword} ${fault.problem} ${origins?.findLast(({ at }) => at <= fault.at)?.name}`;
    if (!alike.get(key)?.push(fault)) alike.set(key, [fault]);
  }
  return {
    moved: Array.from(moved, ([keyword, places]) => ({ keyword, ...placeOf([...places][0]), count: places.size })),
    untrue: Array.from(alike.values(), (all) => {
      const [{ keyword, problem, advice, cell, at }] = all;
      const lines = all.slice(0, MOST_LINES).map((fault) => `line ${placeOf(fault.at).line}`);
      const more = all.length > MOST_LINES ? ` and ${counted(all.length - MOST_LINES, "other")}` : "";
      return {
        message: `${keyword} (${placeOf(at).file}, ${lines.join(", ")}${more}) ${problem}.`,
        advice,
        place: cell === undefined ? centroidOf(mesh.positions) : motion.centreOf(cell),
      };
    }),
  };
}

/** The list of what was moved, as a note; none if nothing was. */
export function movedNotes(moved: MovedKeyword[]): string[] {
  const words = moved.map(
    ({ keyword, file, line, count }) =>
      `${keyword} (${file}, line ${line}${count > 1 ? `, and ${count - 1} more` : ""})`,
  );
  return words.length ? [`${MOVED_WORDS}${words.join("; ")}.`] : [];
}

export const MOVED_WORDS = "Moved with the mesh, in the deck's own format: ";
