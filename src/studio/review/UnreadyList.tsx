import type { ReactElement } from "react";
import { counted } from "../../base/words.ts";
import type { Mesh } from "../../mesh/mesh.ts";
import type { Unmended } from "../../repair/repairTypes.ts";
import { Disclosure } from "../kit/controls/containers.tsx";
import { lookAtElements } from "./reviewActions.ts";
import type { Session } from "./session.ts";

const MOST_LISTED = 100;

/** Elements that are not ready, each with its reason and a way to it. */
export function UnreadyList(props: {
  session: Session;
  mesh: Mesh;
  unready: readonly Unmended[];
}): ReactElement | null {
  const { session, mesh, unready } = props;
  if (unready.length === 0) return null;
  const show = (id: number): void => {
    const element = mesh.elementIds.indexOf(id);
    session.view.setState({ element, region: undefined });
    lookAtElements(session, mesh, [element]);
  };
  return (
    <Disclosure title={`${counted(unready.length, "element")} not ready`}>
      <ul className="stack tight">
        {unready.slice(0, MOST_LISTED).map(({ elementId, reason }) => (
          <li key={elementId}>
            <button type="button" className="link number" onClick={() => show(elementId)}>
              Element {elementId}
            </button>{" "}
            <span className="soft">{reason}</span>
          </li>
        ))}
      </ul>
      {unready.length > MOST_LISTED && <p className="hint">The report, under Export, lists them all.</p>}
    </Disclosure>
  );
}
