import { Hand } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "../../../kit/controls/Button.tsx";
import { Pin } from "../../../view/viewport/Pin.tsx";
import { useProject } from "../../../work/projectStore.ts";
import { morphSession } from "../morphSession.ts";
import { pullsOf, usePulling } from "./pull.ts";

export function PullButton(): ReactElement {
  const isOn = usePulling((pulling) => pulling.isOn);
  const toggle = (): void => {
    usePulling.setState({ isOn: !isOn });
    morphSession.showResult();
    // JR hardly changes in a slide, and stretch is what it costs.
    if (!isOn && morphSession.view.getState().colourBy === "jr")
      morphSession.view.setState({ colourBy: "stretch", bars: undefined });
  };
  return (
    <Button look="quiet" icon={Hand} title="Pull the mesh along the patient" aria-pressed={isOn} onClick={toggle}>
      <span className="popover-title">Pull</span>
    </Button>
  );
}

/** The pulls so far, and the one in the hand. */
export function PullPins(): ReactElement {
  const options = useProject(({ morph }) => morph.options);
  const held = usePulling((pulling) => pulling.held);
  const pulls = [...pullsOf(options).filter(({ name }) => name !== held?.name), ...(held ? [held] : [])];
  return (
    <div className="pull-pins">
      {pulls.map(({ name, goal }) => (
        <Pin key={name} at={goal} label={name} />
      ))}
    </div>
  );
}
