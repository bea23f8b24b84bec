import type { RootState } from "@react-three/fiber";
import { download } from "../../kit/download.ts";

/** Downloads the view as a PNG, on the page's own background. */
export function savePicture({ gl, scene, camera }: RootState): void {
  const { width, height } = gl.domElement;
  const picture = Object.assign(document.createElement("canvas"), { width, height });
  const context = picture.getContext("2d");
  if (!context) return;
  context.fillStyle = getComputedStyle(document.body).backgroundColor;
  context.fillRect(0, 0, width, height);
  // The drawing buffer is cleared once it has been shown, so it is drawn again and copied at once.
  gl.render(scene, camera);
  context.drawImage(gl.domElement, 0, 0);
  picture.toBlob((blob) => blob && download("atlasmorph-view.png", blob));
}
