import { X } from "lucide-react";
import type { ReactElement } from "react";
import { rounded } from "../../base/words.ts";
import { MOST_NODES } from "../../mesh/elementTypes.ts";
import { type Mesh, nodesOf, typeOf } from "../../mesh/mesh.ts";
import { loadElement } from "../../mesh/winding.ts";
import { jacobianRatio, nodalJacobians, scaledJacobian } from "../../quality/elementQuality.ts";
import { DEFECT_WORDS, defectOf, JR_LIMIT } from "../../quality/meshQuality.ts";
import { IconButton } from "../kit/controls/Button.tsx";
import { Facts } from "../kit/controls/containers.tsx";

export function ElementCard(props: { mesh: Mesh; element: number; onClose: () => void }): ReactElement {
  const { mesh, element, onClose } = props;
  const type = typeOf(mesh, element);
  const x = new Float64Array(3 * MOST_NODES);
  loadElement(mesh, element, x);
  const jr = jacobianRatio(type, x);
  const scaled = scaledJacobian(type, x);
  const corners = [...nodalJacobians(type, x).subarray(0, type.frames.length)];
  const sets = mesh.elementSets.filter(({ members }) => members.includes(element)).map(({ name }) => name);
  return (
    <section className="card stack tight element-card" aria-label="Picked element">
      <div className="row">
        <h2 className="grow">
          Element {mesh.elementIds[element]} <span className="hint">{type.name}</span>
        </h2>
        <IconButton icon={X} label="Close" onClick={onClose} />
      </div>
      <Facts
        facts={[
          ["State", DEFECT_WORDS[defectOf(type, x, jr, scaled, JR_LIMIT)]],
          ["Jacobian ratio", rounded(jr, 3)],
          ["Scaled Jacobian", rounded(scaled, 3)],
          ["Sets", sets.join(", ") || "none"],
        ]}
      />
      <h3 className="hint">det J at each corner, by node</h3>
      <dl className="corners number">
        {corners.map((jacobian, corner) => {
          const id = mesh.nodeIds[nodesOf(mesh, element)[corner]];
          return (
            <div key={id} data-tone={jacobian > 0 ? undefined : "bad"}>
              <dt className="soft">{id}</dt>
              <dd>{Math.abs(jacobian) < 1e-3 ? jacobian.toExponential(1) : rounded(jacobian, 3)}</dd>
            </div>
          );
        })}
      </dl>
    </section>
  );
}
