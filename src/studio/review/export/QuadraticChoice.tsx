import type { ReactElement } from "react";
import { OUTPUT_OPTIONS } from "../../../jobs/quadratic/options.ts";
import { Checkbox } from "../../kit/controls/fields.tsx";

export function QuadraticChoice({
  value = false,
  onChange,
}: {
  value?: boolean;
  onChange: (quadratic: boolean) => void;
}): ReactElement {
  return (
    <Checkbox
      label={OUTPUT_OPTIONS.quadratic.label}
      hint="20-node bricks or 10-node tets. They bend truly, but take longer to solve."
      value={value}
      onChange={onChange}
    />
  );
}
