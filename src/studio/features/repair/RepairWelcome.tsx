import { FolderOpen } from "lucide-react";
import { type ReactElement, useState } from "react";
import { Button } from "../../kit/controls/Button.tsx";
import { attempt } from "../../kit/notices.ts";
import { COLOURS, css } from "../../view/drawing/colours.ts";
import { repairSlot } from "../../work/sharedSlots.ts";
import { chooseFiles } from "../../work/shell.ts";
import { helper } from "../../work/taskWorker.ts";
import "./welcome.css";

/** Four elements round one node, at `x`, `y`. */
function Patch({ x, y, folded }: { x: number; y: number; folded: boolean }): ReactElement {
  const quarter = (corner: string, a: string, b: string): string => `M${corner} ${a} ${x},${y} ${b}z`;
  const sound = [
    quarter("4,4", "48,0", "0,50"),
    quarter("4,96", "0,50", "52,100"),
    quarter("98,94", "52,100", "100,48"),
  ];
  return (
    <svg viewBox="-3 -3 106 106" aria-hidden>
      {sound.map((path) => (
        <path key={path} d={path} fill={css(COLOURS.atlas)} />
      ))}
      <path d={quarter("96,2", "100,48", "48,0")} fill={css(folded ? COLOURS.failed : COLOURS.atlas)} />
      <circle cx={x} cy={y} r={4} fill={css(COLOURS.arrow)} />
    </svg>
  );
}

export function RepairWelcome(): ReactElement {
  const [busy, setBusy] = useState(false);
  const openSample = async (): Promise<void> => {
    setBusy(true);
    const mesh = await attempt(() => helper.call((tasks) => tasks.sampleToRepair()));
    setBusy(false);
    if (mesh) repairSlot.edit("open the tangled sample", { mesh });
  };
  return (
    <main className="welcome">
      <div className="welcome-picture row">
        <Patch x={84} y={14} folded />→<Patch x={62} y={36} folded={false} />
      </div>
      <h2>Repair a mesh that a solver refused</h2>
      <p className="soft">
        Drop a volume mesh anywhere. It comes back ready and barely moved, and you can look at every place that changed.
      </p>
      <div className="row">
        <Button look="primary" icon={FolderOpen} onClick={() => chooseFiles("repair")}>
          Open a mesh
        </Button>
        <Button disabled={busy} onClick={openSample}>
          Try a tangled synthetic femur
        </Button>
      </div>
    </main>
  );
}
