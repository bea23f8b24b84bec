import { Download } from "lucide-react";
import type { ReactElement } from "react";
import { create } from "zustand";
import type { Subdivision } from "../../../hermite/subdivide.ts";
import { contentOf, type Shape } from "../../../jobs/shapes/shape.ts";
import { Button } from "../../kit/controls/Button.tsx";
import { type Choice, Segmented, Select, Slider } from "../../kit/controls/fields.tsx";
import { deliver } from "../../work/deliver.ts";
import { outputStem } from "../../work/files/outputStem.ts";
import { useComputed } from "../../work/useComputed.ts";

const EX_FORMATS: Choice<string>[] = [
  [".exf", "EX (.exf)"],
  [".exnode", "EX pair (.exnode, .exelem)"],
];

/** The chosen extension for each kind of shape, and how a Hermite mesh is divided. */
export const useShapeChoices = create<Record<Shape["kind"], string> & Required<Subdivision>>(() => ({
  hermite: ".exf",
  mesh: ".inp",
  surface: ".ply",
  landmarks: ".csv",
  element: "hex8",
  divisions: 4,
}));

export function ShapeFormatFields({ shape }: { shape: Shape }): ReactElement {
  const choices = useShapeChoices();
  const { meshes = [], surfaces = [], landmarks = [] } = useComputed((tasks) => tasks.outputFormats(), []) ?? {};
  const isVolume = shape.kind === "mesh" || (shape.kind === "hermite" && shape.hermite.dimension === 3);
  const formats = shape.kind === "landmarks" ? landmarks : [...(isVolume ? meshes : []), ...surfaces];
  const listed = formats.map(({ name, extension }): Choice<string> => [extension, `${name} (${extension})`]);
  const set = useShapeChoices.setState;
  return (
    <>
      <Select
        label="Format"
        value={choices[shape.kind]}
        choices={shape.kind === "hermite" ? [...EX_FORMATS, ...listed] : listed}
        onChange={(extension) => set({ [shape.kind]: extension })}
      />
      {shape.kind === "hermite" && isVolume && (
        <>
          <p className="hint">
            EX keeps the curved elements. For other formats, and as an atlas, they are divided into bricks.
          </p>
          <Segmented
            label="Bricks"
            value={choices.element}
            choices={
              [
                ["hex8", "8 nodes"],
                ["hex20", "20 nodes"],
              ] as const
            }
            onChange={(element) => set({ element })}
          />
          <Slider
            label="Divisions"
            min={1}
            max={8}
            step={1}
            value={choices.divisions}
            shown={`${choices.divisions} to an edge`}
            onChange={(divisions) => set({ divisions })}
          />
        </>
      )}
    </>
  );
}

/** It steps back unless the shape is known to be `ok`. The file is named after `source`, or else the shape. */
export function DownloadShape({
  shape,
  ok,
  suffix,
  source,
}: {
  shape: Shape;
  ok: boolean;
  suffix: string;
  source?: string;
}): ReactElement {
  const { element, divisions, [shape.kind]: extension } = useShapeChoices();
  const name = `${outputStem(source ?? contentOf(shape).name)}-${suffix}${extension}`;
  const noun = { hermite: "mesh", mesh: "mesh", surface: "surface", landmarks: "points" }[shape.kind];
  return (
    <Button
      look={ok ? "primary" : "plain"}
      icon={Download}
      onClick={() => deliver((tasks) => tasks.writeAnyShape(shape, name, { element, divisions }))}
    >
      {ok ? `Download ${noun}` : "Download anyway"}
    </Button>
  );
}
