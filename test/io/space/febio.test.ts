import { describe, expect, test } from "vitest";
import { deckWith, MIRROR, movedDeck, SHIFT, TILT, TURN } from "../decks.ts";

import { expectMoves } from "./support.ts";

describe("FEBio", () => {
  const material = (inner: string, type = "trans iso Mooney-Rivlin") =>
    `<Material><material id="1" name="Part" type="${type}">${inner}</material></Material>`;
  const data = (attributes: string, entry: string) =>
    `<MeshData><ElementData ${attributes} elem_set="Part_hex8"><e lid="1">${entry}</e></ElementData></MeshData>`;
  const roller = '<Boundary><bc type="zero displacement" node_set="s"><x_dof>1</x_dof><y_dof>0</y_dof></bc></Boundary>';
  expectMoves(
    "feb",
    [
      ["fibres", TURN, data('type="fiber"', "0,0,1"), '<e lid="1">1,0,0</e>'],
      ["axes", TURN, data('type="mat_axis"', "<a>1,0,0</a><d>0,1,0</d>"), "<a>0,0,-1</a><d>0,1,0</d>"],
      ["values at nodes", MIRROR, data('name="t"', "1,2,3,4,5,6,7,8"), ">2,1,4,3,6,5,8,7<"],
      ["a shared fibre", TILT, material('<fiber type="vector">1,0,0</fiber>'), ">0.6,0.8,0<"],
      [
        "angles",
        TURN,
        material('<fiber type="angles"><theta>0</theta><phi>0</phi></fiber>'),
        "<theta>0</theta><phi>90</phi>",
      ],
      [
        "a fibre within axes",
        TURN,
        material('<mat_axis type="vector"><a>1,0,0</a><d>0,1,0</d></mat_axis><fiber type="vector">0,0,1</fiber>'),
        '<a>0,0,-1</a><d>0,1,0</d></mat_axis><fiber type="vector">0,0,1<',
      ],
      [
        "a material in the global axes",
        TURN,
        material("<E1>1</E1>", "orthotropic elastic"),
        '<mat_axis type="vector"><a>0,0,-1</a><d>0,1,0</d>',
      ],
      ["local nodes", MIRROR, material('<fiber type="local">1,3</fiber>'), ">2,4<"],
      [
        "a cylinder",
        SHIFT,
        material('<fiber type="cylindrical"><center>1,1,0</center><axis>0,0,1</axis><vector>0,1,0</vector></fiber>'),
        "<center>-29,101,0</center><axis>0,0,1</axis><vector>0,1,0<",
      ],
      [
        "centres and joints",
        SHIFT,
        `${material("<center_of_mass>1,1,1</center_of_mass>", "rigid body")}<Rigid><rigid_connector><joint_origin>9,0,0</joint_origin></rigid_connector></Rigid>`,
        /-29,101,1<.*>-21,100,0</,
      ],
      [
        "a wall",
        SHIFT,
        '<Contact><contact type="rigid_wall"><plane lc="1">0,1,0,2</plane></contact></Contact>',
        ">0,1,0,102<",
      ],
      [
        "a force",
        TILT,
        '<Loads><nodal_load type="nodal_load"><dof>x</dof><scale lc="1">5</scale></nodal_load></Loads>',
        /<dof>x<\/dof><scale lc="1">3<.*<dof>y<\/dof><scale lc="1">4</s,
        true,
      ],
      ["a roller", TURN, roller, '"s"><z_dof>1</z_dof></bc>', true],
    ],
    [
      ["a tilted roller", TILT, roller, /<bc>.*global axis/, true],
      ["an expression", SHIFT, material('<E type="math">10*X</E>', "neo-Hookean"), /<E>/],
    ],
  );

  test("a shell's corners keep their thickness, though it has a solid's id", () => {
    const shell = '<Elements type="quad4" name="skin"><elem id="1">1,2,3,4</elem></Elements></Mesh>';
    const deck = deckWith(
      "feb",
      data('type="shell thickness"', "0.1,0.2,0.3,0.4").replace("Part_hex8", "skin"),
    ).replace("</Mesh>", shell);
    expect(movedDeck("feb", deck, MIRROR).text).toMatch(/>2,1,4,3<.*>0.2,0.1,0.4,0.3</s);
  });
});
