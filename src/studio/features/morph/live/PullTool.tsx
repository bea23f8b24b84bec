import { Hand } from "lucide-react";
import type { ReactElement } from "react";
import { Button } from "../../../kit/controls/Button.tsx";
import { Pin } from "../../../view/viewport/Pin.tsx";
import { useProject } from "../../../work/projectStore.ts";
import { pullsOf, setPulling, usePulling } from "./pull.ts";

export function PullButton(): ReactElement {
  const isOn = usePulling((pulling) => pulling.isOn);
  return (
    <Button
      look="quiet"
      icon={Hand}
      title="Pull the mesh along the patient"
      aria-pressed={isOn}
      onClick={() => setPulling(!isOn)}
    >
      <span className="pull-title">Pull</span>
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
