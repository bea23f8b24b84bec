import { Wrench } from "lucide-react";
import type { ReactElement } from "react";
import type { MorphReport } from "../../../jobs/morph/result.ts";
import { Button, LinkButton } from "../../kit/controls/Button.tsx";
import { useProject } from "../../work/projectStore.ts";
import { morphWithFoundAtlas } from "./atlasChoice.ts";
import { remedyFor } from "./remedies.ts";

/** The next action after a doubtful morph: whatever is most likely to put it right. */
export function Remedy({ report }: { report: MorphReport }): ReactElement | undefined {
  const remedy = remedyFor(report.warnings);
  const isChosen = useProject(({ morph }) => !morph.automatic && !!morph.patient);
  // A size that is out of reason may as well be another organ's, with the last patient's atlas still in place.
  const mayBeOtherOrgan = isChosen && report.warnings[0]?.remedy?.kind === "accept-size";
  return (
    remedy && (
      <>
        {mayBeOtherOrgan && (
          <p className="hint">
            Is it another organ? <LinkButton onClick={morphWithFoundAtlas}>Find its atlas</LinkButton>
          </p>
        )}
        <Button look="primary" icon={Wrench} onClick={remedy.act}>
          {remedy.title}
        </Button>
      </>
    )
  );
}
