import type { ReactElement } from "react";
import { useStore } from "zustand";
import { createStore, type StoreApi } from "zustand/vanilla";
import { withUnit } from "../../base/words.ts";
import { elementCountOf } from "../../mesh/mesh.ts";
import { elementOfFace } from "../../mesh/skin.ts";
import type { Hit, ScreenPoint } from "../view/viewport/pointer.ts";
import type { ColourField } from "./colourField.ts";
import { nearestCorner } from "./nearestCorner.ts";
import type { Subject } from "./session.ts";

/** A store of its own, so that a moving pointer redraws the read-out and nothing else. */
export type ProbeStore = StoreApi<{ hit?: Hit; at?: ScreenPoint }>;

export const createProbe = (): ProbeStore => createStore(() => ({}));

/** The values under the pointer: the element's, and the gap at its nearest node. */
export function Probe(props: { probe: ProbeStore; subject: Subject; field?: ColourField }): ReactElement | null {
  const { hit, at } = useStore(props.probe);
  const { input: mesh, positions, result, unit } = props.subject;
  if (hit?.face === undefined || !at || elementOfFace(hit.face) >= elementCountOf(mesh)) return null;
  const element = elementOfFace(hit.face);
  const node = nearestCorner(mesh, positions, hit.face, hit.point);
  const gaps = result && "nodeDistance" in result ? result.nodeDistance : undefined;
  const field = props.field?.values === gaps ? undefined : props.field;
  const value = field?.values[field.per === "node" ? node : element] ?? Number.NaN;
  return (
    <div className="probe card number" role="tooltip" style={{ left: at.clientX, top: at.clientY }}>
      {gaps && !Number.isNaN(gaps[node]) && <strong>{`Gap ${withUnit(gaps[node], unit)}`}</strong>}
      {field && !Number.isNaN(value) && <span>{`${field.name} ${withUnit(value, field.unit, 3)}`}</span>}
      <span className="soft">Element {mesh.elementIds[element]}</span>
    </div>
  );
}
