import { Eye, Slice } from "lucide-react";
import type { ReactElement } from "react";
import { useStore } from "zustand";
import { counted } from "../../base/words.ts";
import { Button } from "../kit/controls/Button.tsx";
import { Popover } from "../kit/controls/containers.tsx";
import { Checkbox, type Choice, Segmented, Slider } from "../kit/controls/fields.tsx";
import { FibreChoice } from "./Fibres.tsx";
import { type Session, type Subject, WHOLE_MESH } from "./session.ts";

const AXES: Choice<number | undefined>[] = [
  [undefined, "No cut"],
  [0, "X"],
  [1, "Y"],
  [2, "Z"],
];
const MOST_LAYERS = 8;
const percent = (share: number): string => `${Math.round(100 * share)}%`;

/** The toolbar's ways to open a mesh up, and to show or hide its parts. */
export function ViewTools({ session, subject }: { session: Session; subject: Subject }): ReactElement {
  const { looksInside, hiddenSets, showsPatient, showsLattice, showsLandmarks, showsMarkers, showsBefore } = useStore(
    session.view,
  );
  const set = session.view.setState;
  const toggleInside = (): void => set(looksInside ? { looksInside: false, ...WHOLE_MESH } : { looksInside: true });
  const setNames = [...new Set(subject.mesh.elementSets.map(({ name }) => name))];
  return (
    <>
      <Button look="quiet" icon={Slice} title="Look inside" aria-pressed={looksInside} onClick={toggleInside}>
        <span className="popover-title">Look inside</span>
      </Button>
      <Popover title="Show" icon={Eye}>
        {subject.surfaces.length > 0 && (
          <>
            <Checkbox label="Patient" value={showsPatient} onChange={(on) => set({ showsPatient: on })} />
            <Checkbox label="Landmarks" value={showsLandmarks} onChange={(on) => set({ showsLandmarks: on })} />
            <Checkbox label="Lattice of the warp" value={showsLattice} onChange={(on) => set({ showsLattice: on })} />
          </>
        )}
        {Boolean(subject.result?.report.repair?.movedNodes || subject.result?.report.repair?.regions.length) && (
          <>
            <Checkbox label="Region markers" value={showsMarkers} onChange={(on) => set({ showsMarkers: on })} />
            <Checkbox label="Before and after" value={showsBefore} onChange={(on) => set({ showsBefore: on })} />
          </>
        )}
        <FibreChoice {...{ session, subject }} />
        <p className="hint">{setNames.length ? "Element sets" : "This mesh has no element sets."}</p>
        {setNames.map((name) => (
          <Checkbox
            key={name}
            label={name}
            value={!hiddenSets.includes(name)}
            onChange={(on) =>
              set({ hiddenSets: on ? hiddenSets.filter((other) => other !== name) : [...hiddenSets, name] })
            }
          />
        ))}
      </Popover>
    </>
  );
}

/** It stays open beside the model, which can be turned meanwhile. Closing it closes the mesh up again. */
export function InsideCard({ session }: { session: Session }): ReactElement | null {
  const { looksInside, cut, peeled, shrink } = useStore(session.view);
  const set = session.view.setState;
  if (!looksInside) return null;
  return (
    <section className="card stack" aria-label="Look inside">
      <Segmented
        bare
        label="Cutting plane"
        choices={AXES}
        value={cut?.axis}
        onChange={(axis) => set({ cut: axis === undefined ? undefined : { at: 0.5, flipped: false, ...cut, axis } })}
      />
      {cut && (
        <>
          <Slider
            label="Position"
            {...{ min: 0, max: 1, step: 0.005, value: cut.at, shown: percent(cut.at) }}
            onChange={(at) => set({ cut: { ...cut, at } })}
          />
          <Checkbox
            label="Keep the other side"
            value={cut.flipped}
            onChange={(flipped) => set({ cut: { ...cut, flipped } })}
          />
        </>
      )}
      <Slider
        label="Peel"
        {...{ min: 0, max: MOST_LAYERS, step: 1, value: peeled, shown: counted(peeled, "layer") }}
        onChange={(layers) => set({ peeled: layers })}
      />
      <Slider
        label="Shrink elements"
        {...{ min: 0, max: 0.6, step: 0.02, value: shrink, shown: percent(shrink) }}
        onChange={(share) => set({ shrink: share })}
      />
    </section>
  );
}
