import { DoubleSide, ShaderMaterial, Vector4 } from "three";

const VERTEX = /* glsl */ `
  attribute vec3 colour;
  attribute vec3 edge;
  uniform vec4 cut;
  uniform float setBack;
  varying vec3 vNormal, vColour, vEdge;
  varying float vBeyondCut;
  void main() {
    vNormal = normalMatrix * normal;
    vColour = colour;
    vEdge = edge;
    vBeyondCut = dot(cut, vec4(position, 1.0));
    gl_Position = projectionMatrix * (modelViewMatrix * vec4(position, 1.0) - vec4(0.0, 0.0, setBack, 0.0));
  }`;

// The lights travel with the camera, so that no side of a model is ever dark.
const FRAGMENT = /* glsl */ `
  uniform float opacity, edgeStrength, pixelRatio;
  varying vec3 vNormal, vColour, vEdge;
  varying float vBeyondCut;
  const vec3 KEY = vec3(-0.42, 0.52, 0.744);
  const vec3 FILL = vec3(0.8, -0.2, 0.566);
  void main() {
    vec3 n = vNormal / max(length(vNormal), 1e-6);
    if (n.z < 0.0) n = -n;
    float light = 0.52 + 0.46 * max(dot(n, KEY), 0.0) + 0.16 * max(dot(n, FILL), 0.0) + 0.03 * n.z;
    float gloss = 0.07 * pow(max(dot(n, normalize(KEY + vec3(0.0, 0.0, 1.0))), 0.0), 28.0);

    vec3 dx = dFdx(vEdge), dy = dFdy(vEdge);
    vec3 perPixel = max(sqrt(dx * dx + dy * dy), 1e-6) * pixelRatio;
    // Edges fade as faces shrink to a few pixels, where they would only darken the picture.
    vec3 lines = (1.0 - smoothstep(0.1, 0.95, vEdge / perPixel)) * mix(vec3(0.25), vec3(1.0), smoothstep(1.0, 9.0, 1.0 / perPixel));
    float line = edgeStrength * max(lines.x, max(lines.y, lines.z));

    vec3 shaded = vColour * light + gloss;
    if (opacity < 1.0) {
      // Glass: clear where it faces the eye and dense at its outline.
      float rim = pow(1.0 - n.z, 2.0);
      gl_FragColor = vec4(mix(shaded, vColour, line), max(line, opacity * (0.45 + 1.8 * rim)));
    } else gl_FragColor = vec4(mix(shaded, vColour * 0.16, line), 1.0);
    if (vBeyondCut > 0.0) discard;
  }`;

/** Lit faces with their element edges. Its geometry has `normal`, `colour` and, for edges, `edge`. */
export function studioMaterial(): ShaderMaterial {
  return new ShaderMaterial({
    vertexShader: VERTEX,
    fragmentShader: FRAGMENT,
    side: DoubleSide,
    forceSinglePass: true,
    uniforms: {
      opacity: { value: 1 },
      edgeStrength: { value: 0 },
      pixelRatio: { value: 1 },
      setBack: { value: 0 },
      cut: { value: new Vector4() },
    },
  });
}
