import { type LucideIcon, Upload, X } from "lucide-react";
import type { ReactElement, ReactNode } from "react";
import { counted } from "../../../base/words.ts";
import { basisName, type HermiteMesh } from "../../../hermite/hermiteMesh.ts";
import { ELEMENT, type ElementName } from "../../../mesh/elementTypes.ts";
import { countByType, type Mesh, nodeCountOf } from "../../../mesh/mesh.ts";
import type { Surface } from "../../../mesh/surface.ts";
import { IconButton } from "../../kit/controls/Button.tsx";
import type { Role } from "../../work/files/roles.ts";
import { chooseFiles } from "../../work/shell.ts";

export function describeMesh(mesh: Mesh): string {
  const elements = Object.entries(countByType(mesh)).map(([name, count]) => {
    const { plural, nodeCount, cornerCount } = ELEMENT[name as ElementName];
    return counted(count, name, nodeCount > cornerCount ? `quadratic ${plural}` : plural);
  });
  return [...elements, counted(nodeCountOf(mesh), "node")].join(" · ");
}

export const describeSurface = ({ positions, triangles }: Surface): string =>
  triangles.length ? counted(triangles.length / 3, "triangle") : counted(positions.length / 3, "point");

export const describeHermite = (mesh: HermiteMesh): string =>
  `${counted(mesh.elementIds.length, `${basisName(mesh)} element`)} · ${counted(mesh.nodeIds.length, "node")}`;

interface FileCardProps {
  icon: LucideIcon;
  name: string;
  detail: ReactNode;
  onRemove?: () => void;
}

/** An input that the project holds. */
export function FileCard({ icon: Icon, name, detail, onRemove }: FileCardProps): ReactElement {
  return (
    <div className="file-card well row">
      <Icon aria-hidden />
      <div className="grow">
        <strong className="clipped" title={name}>
          {name}
        </strong>
        <div className="hint">{detail}</div>
      </div>
      {onRemove && <IconButton icon={X} label={`Remove ${name}`} onClick={onRemove} />}
    </div>
  );
}

/** Asks for a file for one role. Drops are taken anywhere; this shows that they are. */
export function FilePrompt({
  wanted,
  title,
  children,
}: {
  wanted?: Role;
  title: string;
  children: ReactNode;
}): ReactElement {
  return (
    <button type="button" className="file-prompt" onClick={() => chooseFiles(wanted)}>
      <Upload aria-hidden />
      <span className="grow">
        <strong>{title}</strong>
        <span className="hint">{children}</span>
      </span>
    </button>
  );
}
