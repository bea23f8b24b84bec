import { checkLimit } from "../../base/limits.ts";
import type { Surface } from "../../mesh/surface.ts";
import { Scanner } from "../bytes/scanner.ts";
import type { NamedBytes } from "../contents.ts";
import { SurfaceDraft } from "./surfaceDraft.ts";

export function readOff(file: NamedBytes): Surface {
  const scanner = new Scanner(file, { comment: "#", decimalComma: true });
  // Some collections run the first count into the keyword: "OFF490 518 0".
  const keyword = scanner.word();
  scanner.at = scanner.start + keyword.indexOf("off") + 3;
  const vertexCount = scanner.claim(scanner.integer(), "vertices", 6);
  const faceCount = scanner.claim(scanner.integer(), "faces", 4);
  checkLimit(file.name, faceCount, "triangle");
  const draft = new SurfaceDraft(file.name);
  // Each line may go on with normals or colours.
  for (let v = 0; v < vertexCount; v++) {
    scanner.nextLine();
    draft.addVertex(scanner.number(), scanner.numberOnLine(), scanner.numberOnLine());
  }
  for (let f = 0; f < faceCount; f++) {
    scanner.nextLine();
    draft.addPolygon(Array.from({ length: scanner.claim(scanner.integer(), "corners", 2) }, () => scanner.integer()));
  }
  return draft.finish();
}
