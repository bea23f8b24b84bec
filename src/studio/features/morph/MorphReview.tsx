import { Crosshair, Play } from "lucide-react";
import type { ReactElement } from "react";
import { rounded, withUnit } from "../../../base/words.ts";
import type { MorphReport, MorphResult } from "../../../jobs/morph/result.ts";
import type { DistanceSummary } from "../../../quality/distanceSummary.ts";
import { Button } from "../../kit/controls/Button.tsx";
import type { Fact } from "../../kit/controls/containers.tsx";
import { ReviewPanel } from "../../review/ReviewPanel.tsx";
import { editOptions } from "../../work/morphEdits.ts";
import { AtlasFrameChoice } from "./MorphExports.tsx";
import { METHOD_WORDS } from "./methodWords.ts";
import { morphSession, runMorph, showScreen } from "./morphSession.ts";
import { SteerMenu } from "./steer/SteerMenu.tsx";

function morphAsPartial(): void {
  editOptions("partial data", { partial: true });
  void runMorph();
}

/** The next action after a doubtful morph: whatever is most likely to put it right. */
export function Remedy({ report }: { report: MorphReport }): ReactElement | undefined {
  // No steering mends a deck.
  if (report.ready && report.warnings.length && report.warnings.every(({ kind }) => kind === "deck")) return undefined;
  return report.warnings.some(({ kind }) => kind === "looks-partial") ? (
    <Button look="primary" icon={Play} onClick={morphAsPartial}>
      Morph as partial data
    </Button>
  ) : (
    <Button look="primary" icon={Crosshair} onClick={() => showScreen("landmarks")}>
      Steer with landmarks
    </Button>
  );
}

export function MorphReview({ result }: { result: MorphResult }): ReactElement {
  const { report } = result;
  const { unit, patientToMesh, nodesToPatient, quality, atlasQuality, landmarkError } = report;
  const length = (value: number): string => withUnit(value, unit);
  const spread = ({ mean, max }: DistanceSummary): string => `mean ${length(mean)}, max ${length(max)}`;
  return (
    <ReviewPanel
      review={{ session: morphSession, result }}
      figures={[
        ["Mean gap", length(patientToMesh.mean)],
        ["Largest gap", length(patientToMesh.max)],
        ["Lowest JR", rounded(quality.minJR)],
      ]}
      details={[
        ["Patient to mesh", spread(patientToMesh)],
        ["Nodes to patient", spread(nodesToPatient)],
        ...report.labels.map((label): Fact => [`Set ${label.set}`, spread(label.patientToMesh)]),
        landmarkError !== undefined && ["Landmark error", length(landmarkError)],
        ["Mean JR", `${rounded(quality.meanJR)} (atlas ${rounded(atlasQuality.meanJR)})`],
        ["Lowest scaled Jacobian", rounded(quality.minScaledJacobian)],
        ["Size over the atlas's", rounded(report.scale, 3)],
        ["Distortion", rounded(report.distortion)],
        ["Method", METHOD_WORDS[report.method]],
      ]}
    >
      {report.warnings.some(({ kind }) => kind !== "deck") && <SteerMenu />}
      {report.ok && result.mesh.source?.hasLoads && <AtlasFrameChoice />}
    </ReviewPanel>
  );
}
