import { type ReactElement, useMemo } from "react";
import { useStore } from "zustand";
import { add, pointAt, scale } from "../../geometry/vec3.ts";
import type { Fibres } from "../../io/space/carryDeck.ts";
import { type Mesh, meanEdgeLength } from "../../mesh/mesh.ts";
import { Checkbox } from "../kit/controls/fields.tsx";
import { COLOURS } from "../view/drawing/colours.ts";
import { Lines } from "../view/drawing/Lines.tsx";
import { useComputed } from "../work/useComputed.ts";
import type { Session, Subject } from "./session.ts";

/** More lines than this hide each other. */
const MOST_LINES = 4000;
/** A line's length, in mean edges. */
const LENGTH = 0.8;

/** Undefined until they are known, and for a mesh that has none. */
export function useFibres(mesh: Mesh | undefined): Fibres | undefined {
  const fibres = useComputed(mesh?.source && !mesh.source.isBare ? (tasks) => tasks.fibresOf(mesh) : undefined, [mesh]);
  return fibres?.elements.length ? fibres : undefined;
}

/** A short line through each element that is `shown`: as it will be written, and in black as the file has it. */
export function FibreLines({ mesh, fibres, shown }: { mesh: Mesh; fibres: Fibres; shown?: Uint8Array }): ReactElement {
  const [before, after] = useMemo(() => {
    const visible = [...fibres.elements.keys()].filter((i) => shown?.[fibres.elements[i]] !== 0);
    const stride = Math.ceil(visible.length / MOST_LINES);
    const half = (LENGTH * meanEdgeLength(mesh)) / 2;
    const drawn = visible.filter((_, k) => k % stride === 0);
    return [fibres.before, fibres.after].map((directions) =>
      drawn.flatMap((i) =>
        [-half, half].flatMap((end) => add(pointAt(fibres.centres, i), scale(pointAt(directions, i), end))),
      ),
    );
  }, [mesh, fibres, shown]);
  return (
    <>
      <Lines segments={before} colour={COLOURS.formerFibre} width={1.5} opacity={0.7} onTop />
      <Lines segments={after} colour={COLOURS.arrow} width={2.5} order={2} onTop />
    </>
  );
}

/** Offered only for a mesh that has fibres or material axes. */
export function FibreChoice({ session, subject }: { session: Session; subject: Subject }): ReactElement | undefined {
  const showsFibres = useStore(session.view, (view) => view.showsFibres);
  const hasFibres = useFibres(subject.input) !== undefined;
  if (!hasFibres) return undefined;
  return (
    <Checkbox
      label="Fibres"
      hint={subject.result && "Orange as they are written, black as they were."}
      value={showsFibres}
      onChange={(on) => session.view.setState({ showsFibres: on })}
    />
  );
}
