import { DataTexture, DoubleSide, type IUniform, LinearFilter, ShaderMaterial, Vector3, Vector4 } from "three";
import { channels, scaleColour } from "./colours.js";

const VERTEX_SHADER = `
attribute vec3 shift;
attribute float value;
uniform float amplitude;
varying vec3 rest, seen;
varying float level;
void main() {
  rest = position;
  level = value;
  vec4 moved = modelViewMatrix * vec4(position + amplitude * shift, 1.0);
  seen = moved.xyz;
  gl_Position = projectionMatrix * moved;
}`;

// The colour is looked up for each pixel, so that a coarse cell shows the whole scale between its corners.
const FRAGMENT_SHADER = `
uniform sampler2D colours;
uniform vec3 tint;
uniform vec4 plane;
uniform float opacity;
uniform bool isLine, isColoured, isHollow, isPicking;
varying vec3 rest, seen;
varying float level;
void main() {
  vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
  if (dot(plane.xyz, rest) > plane.w) discard;
  bool isInside = isHollow && !gl_FrontFacing;
  if (isPicking) {
    if (isLine) discard;
    gl_FragColor = vec4(rest, isInside ? 0.0 : 4.0 + level);
  } else if (isLine) gl_FragColor = vec4(tint, opacity);
  else if (isInside) gl_FragColor = vec4(0.8, 0.82, 0.85, 1.0);
  else {
    vec3 colour = isColoured ? texture2D(colours, vec2(level, 0.5)).rgb : tint;
    float light = max(0.0, dot(normal, normalize(vec3(-0.35, 0.55, 0.76))));
    gl_FragColor = vec4(isColoured ? colour * (0.7 + 0.3 * light) + 0.07 * light : colour * (0.58 + 0.48 * light), 1.0);
  }
}`;

export const NO_PLANE = [0, 0, 0, 1] as const;

/** The materials of one view, and the settings that they share. */
export class Materials {
  readonly amplitude = { value: 0 };
  /** What lies beyond it, in the undeformed body, is not drawn. */
  readonly plane = { value: new Vector4(...NO_PLANE) };
  readonly isColoured = { value: false };
  /** Whether a cut shows the back of the surface, for want of cells. */
  readonly isHollow = { value: false };
  /** Whether pixels are the position and 4 plus the value, and not colours. */
  readonly isPicking = { value: false };
  readonly colours: IUniform<DataTexture>;

  constructor() {
    const pixels = Array.from({ length: 256 }, (_, i) => [...channels(scaleColour(i / 255)), 255]);
    const texture = new DataTexture(Uint8Array.from(pixels.flat()), 256, 1);
    texture.magFilter = texture.minFilter = LinearFilter;
    texture.needsUpdate = true;
    this.colours = { value: texture };
  }

  private make(colour: string, own: Record<string, IUniform>): ShaderMaterial {
    const tint = { value: new Vector3(...channels(colour)).divideScalar(255) };
    return new ShaderMaterial({
      vertexShader: VERTEX_SHADER,
      fragmentShader: FRAGMENT_SHADER,
      uniforms: { ...(this as object), tint, opacity: { value: 1 }, isLine: { value: false }, ...own },
      side: DoubleSide,
    });
  }

  /** Set back a little, so that lines on it show. */
  surface(colour: string): ShaderMaterial {
    return Object.assign(this.make(colour, {}), { polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 });
  }

  section(colour: string): ShaderMaterial {
    return this.make(colour, { plane: { value: new Vector4(...NO_PLANE) } });
  }

  line(opacity: number, isUndeformed = false): ShaderMaterial {
    const own = { isLine: { value: true }, opacity: { value: opacity } };
    const material = this.make("#16202b", isUndeformed ? { ...own, amplitude: { value: 0 } } : own);
    return Object.assign(material, { transparent: true, depthWrite: false });
  }
}
