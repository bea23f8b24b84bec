import { Wrench } from "lucide-react";
import type { ReactElement } from "react";
import type { MorphReport } from "../../../jobs/morph/result.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { remedyFor } from "./remedies.ts";

/** The next action after a doubtful morph: whatever is most likely to put it right. */
export function Remedy({ report }: { report: MorphReport }): ReactElement | undefined {
  const remedy = remedyFor(report.warnings);
  return (
    remedy && (
      <Button look="primary" icon={Wrench} onClick={remedy.act}>
        {remedy.title}
      </Button>
    )
  );
}
