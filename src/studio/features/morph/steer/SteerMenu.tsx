import { Crosshair, Eraser, Hand, type LucideIcon, Move3d } from "lucide-react";
import type { ReactElement } from "react";
import { counted } from "../../../../base/words.ts";
import { pairCount } from "../../../../project/morphInputs.ts";
import { useProject } from "../../../work/projectStore.ts";
import { canPull, pullsOf, setPulling } from "../live/pull.ts";
import { showScreen } from "../morphSession.ts";
import "./steer.css";

/** The ways to steer a morph that went wrong, each with what has been done with it so far. */
export function SteerMenu(): ReactElement {
  const { options, patient, result } = useProject((project) => project.morph);
  const pairs = pairCount(options);
  const pulls = pullsOf(options).length;
  const ignored = options.ignoredVertices?.length;
  const way = (start: () => void, Icon: LucideIcon, title: string, state: string | 0 | undefined): ReactElement => (
    <button type="button" className="row" onClick={start}>
      <Icon aria-hidden />
      <span className="grow">{title}</span>
      {state ? <span className="hint">{state}</span> : null}
    </button>
  );
  return (
    <div className="stack tight">
      <h3 className="hint">If it goes wrong, steer it</h3>
      <div className="steer-menu">
        {canPull(result) && way(() => setPulling(true), Hand, "Pull the mesh by hand", pulls && counted(pulls, "pull"))}
        {way(() => showScreen("landmarks"), Crosshair, "Place landmark pairs", pairs && counted(pairs, "pair"))}
        {way(() => showScreen("align"), Move3d, "Nudge the alignment", options.alignment && "By hand")}
        {patient &&
          way(() => showScreen("ignore"), Eraser, "Paint a part to ignore", ignored && counted(ignored, "point"))}
      </div>
    </div>
  );
}
