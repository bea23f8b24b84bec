import { TrendingUp } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { rounded } from "../../base/words.ts";
import { notesOnParts } from "../../jobs/joint/result.ts";
import { raisingFigures } from "../../report/repairWords.ts";
import { Button } from "../kit/controls/Button.tsx";
import { Disclosure, type Fact, Facts, Figures } from "../kit/controls/containers.tsx";
import { QualityTable } from "./QualityTable.tsx";
import { Regions } from "./Regions.tsx";
import type { Review } from "./reviewActions.ts";
import { UnreadyList } from "./UnreadyList.tsx";
import { Verdict } from "./Verdict.tsx";
import { WarningList } from "./Warnings.tsx";

interface ReviewPanelProps {
  review: Review;
  figures: readonly Fact[];
  details: readonly (Fact | false | undefined)[];
  /** Runs the job again, to the best mesh within reach. */
  onImprove?: () => void;
  /** Follows the figures: what to do about the verdict. */
  children?: ReactNode;
}

/** The Review step of a morph or a repair. */
export function ReviewPanel({ review, figures, details, onImprove, children }: ReviewPanelProps): ReactElement {
  const { session, result } = review;
  const { report, mesh } = result;
  const { regions = [], unmended = [], improvement } = report.repair ?? {};
  const mayImprove = onImprove && report.ready && (!improvement || improvement.stopped);
  // The list of parts says these already.
  const repeated = notesOnParts(("parts" in report && report.parts) || []);
  const notes = report.notes.filter((note) => !repeated.includes(note));
  const raised = raisingFigures(report);
  return (
    <>
      <Verdict report={{ ...report, notes }}>
        <WarningList session={session} warnings={report.warnings} />
      </Verdict>
      <Figures figures={figures} />
      {children}
      {mayImprove && (
        <div className="row">
          <span className="grow soft number">
            {improvement ? "It may go further" : `Lowest scaled Jacobian ${rounded(report.quality.minScaledJacobian)}`}
          </span>
          <Button
            icon={TrendingUp}
            title="Raise the worst element as far as it will go, and then the mean"
            onClick={onImprove}
          >
            Improve
          </Button>
        </div>
      )}
      {raised.length > 0 && <Facts facts={raised} />}
      <div className="stack tight">
        <UnreadyList session={session} mesh={mesh} unready={unmended} />
        <Disclosure title="All figures">
          <Facts facts={[...details, ["Time", `${rounded(report.seconds)} s`]]} />
        </Disclosure>
        <Disclosure title="Element quality and solver limits">
          <QualityTable session={session} mesh={mesh} />
        </Disclosure>
      </div>
      {regions.length > 0 && <Regions review={review} all={regions} />}
    </>
  );
}
