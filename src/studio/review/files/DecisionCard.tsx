import { X } from "lucide-react";
import type { ReactElement } from "react";
import { IconButton } from "../../kit/controls/Button.tsx";
import { type Choice, Select } from "../../kit/controls/fields.tsx";
import { changeRole, useDecision } from "../../work/files/decision.ts";
import { ROLE_WORDS, type Role, rolesOpenTo } from "../../work/files/roles.ts";

/** What the studio took each file for, and the means to put it right. */
export function DecisionCard(): ReactElement | null {
  const decision = useDecision((state) => state.decision);
  if (!decision) return null;
  return (
    <section className="decision stack tight" aria-label="Opened files">
      <div className="row">
        <h2 className="grow hint">Opened as</h2>
        <IconButton
          icon={X}
          label="Hide the opened files"
          onClick={() => useDecision.setState({ decision: undefined })}
        />
      </div>
      {decision.placed.map(({ item, role }) => (
        <div key={item.name}>
          <Select
            label={item.name}
            value={role}
            choices={rolesOpenTo(item).map((choice): Choice<Role> => [choice, ROLE_WORDS[choice]])}
            onChange={(choice) => changeRole(decision, item, choice)}
          />
          {item.notes.length > 0 && <p className="hint">{item.notes.join(" ")}</p>}
        </div>
      ))}
    </section>
  );
}
