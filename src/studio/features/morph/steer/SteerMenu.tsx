import { Crosshair, Eraser, type LucideIcon, Move3d } from "lucide-react";
import type { ReactElement } from "react";
import { counted } from "../../../../base/words.ts";
import { pairCount } from "../../../../project/morphInputs.ts";
import { useProject } from "../../../work/projectStore.ts";
import { type SideScreen, showScreen } from "../morphSession.ts";
import "./steer.css";

/** The ways to steer a morph that went wrong, each with what has been done with it so far. */
export function SteerMenu(): ReactElement {
  const { options, patient } = useProject((project) => project.morph);
  const pairs = pairCount(options);
  const ignored = options.ignoredVertices?.length;
  const way = (screen: SideScreen, Icon: LucideIcon, title: string, state: string | 0 | undefined): ReactElement => (
    <button type="button" className="row" onClick={() => showScreen(screen)}>
      <Icon aria-hidden />
      <span className="grow">{title}</span>
      {state ? <span className="hint">{state}</span> : null}
    </button>
  );
  return (
    <div className="stack tight">
      <h3 className="hint">If it goes wrong, steer it</h3>
      <div className="steer-menu">
        {way("landmarks", Crosshair, "Place landmark pairs", pairs && counted(pairs, "pair"))}
        {way("align", Move3d, "Nudge the alignment", options.alignment && "By hand")}
        {patient && way("ignore", Eraser, "Paint a part to ignore", ignored && counted(ignored, "point"))}
      </div>
    </div>
  );
}
