import { FloatType, type Object3D, OrthographicCamera, Scene, Vector3, WebGLRenderer, WebGLRenderTarget } from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import { fill, html, svg } from "./dom.js";
import { Materials } from "./shaders.js";

const DISTANCE = 4;
const TURN = Math.PI / 18;
const ZOOM = 1.2;
const Z = new Vector3(0, 0, 1);
const HELP =
  "3D view. Arrow keys turn it, plus and minus zoom, Home resets it, and Enter reads the value at its centre.";

/** What is under the pointer: its place in the undeformed body, and its value as a share of the colour scale. */
export interface Hit {
  readonly position: readonly number[];
  readonly level: number;
}

/** A canvas with a camera that turns about a body of unit size. It draws only when something has changed. */
export class Stage {
  readonly element: HTMLElement;
  readonly materials = new Materials();
  private readonly renderer = new WebGLRenderer({ antialias: true, preserveDrawingBuffer: true });
  private readonly camera = new OrthographicCamera(-1, 1, 1, -1, 0, 2 * DISTANCE);
  private readonly scene = new Scene();
  private readonly orbit: OrbitControls;
  private readonly pixel = new WebGLRenderTarget(1, 1, { type: FloatType });
  private readonly triad = svg("svg", { class: "triad", viewBox: "-40 -40 80 80", "aria-hidden": "true" });
  private home = { direction: Z, points: [] as Vector3[] };
  /** Half the width and height that the body takes up, seen from home. */
  private half = [1, 1];
  private isPending = false;

  constructor(private readonly pointed: (hit?: Hit) => void = () => {}) {
    const canvas = this.renderer.domElement;
    canvas.tabIndex = 0;
    canvas.setAttribute("role", "application");
    canvas.setAttribute("aria-label", HELP);
    this.element = html("div", { class: "stage" }, canvas, this.triad);
    this.renderer.setClearColor("white");
    this.renderer.setPixelRatio(Math.min(2, devicePixelRatio));
    this.camera.up.copy(Z);
    this.orbit = new OrbitControls(this.camera, canvas);
    this.orbit.zoomToCursor = true;
    this.orbit.addEventListener("change", () => this.redraw());
    // The wheel scrolls the page until the view has been clicked.
    this.orbit.enableZoom = false;
    canvas.addEventListener("pointerdown", () => canvas.focus({ preventScroll: true }));
    for (const type of ["focus", "blur"])
      canvas.addEventListener(type, () => (this.orbit.enableZoom = type === "focus"));
    canvas.addEventListener("keydown", (event) => this.press(event));
    canvas.addEventListener("pointermove", ({ offsetX, offsetY, buttons }) => buttons || this.pick(offsetX, offsetY));
    canvas.addEventListener("pointerleave", () => pointed());
    new ResizeObserver(() => this.draw()).observe(this.element);
    addEventListener("beforeprint", () => this.draw());
  }

  show(content: Object3D): void {
    this.scene.clear().add(content);
    this.redraw();
  }

  /** Looks from a direction, at a size that takes in some points, and makes that the view to reset to. */
  frame(direction: Vector3, points: Vector3[]): void {
    this.home = { direction, points };
    this.reset();
  }

  reset(): void {
    const { camera, orbit, home } = this;
    camera.position.copy(home.direction).setLength(DISTANCE);
    camera.zoom = 1;
    orbit.target.set(0, 0, 0);
    orbit.update();
    this.half = [0, 1].map((k) => {
      const axis = new Vector3().setComponent(k, 1).applyQuaternion(camera.quaternion);
      const along = home.points.map((point) => point.dot(axis));
      const [least, greatest] = [Math.min(...along), Math.max(...along)];
      for (const point of [camera.position, orbit.target]) point.addScaledVector(axis, (least + greatest) / 2);
      return (greatest - least) / 2 + (this.materials.isColoured.value ? 0.06 : 0.1);
    });
    this.redraw();
  }

  redraw(): void {
    if (!this.isPending) requestAnimationFrame(() => this.isPending && this.draw());
    this.isPending = true;
  }

  private draw(): void {
    const { camera, renderer } = this;
    const { clientWidth: width, clientHeight: height } = renderer.domElement;
    this.isPending = false;
    if (width === 0 || height === 0) return;
    if (renderer.domElement.width !== Math.floor(width * renderer.getPixelRatio()))
      renderer.setSize(width, height, false);
    const top = Math.max(this.half[1], (this.half[0] * height) / width);
    Object.assign(camera, { top, bottom: -top, right: (top * width) / height, left: (-top * width) / height });
    camera.updateProjectionMatrix();
    renderer.render(this.scene, camera);
    const axes = ["x", "y", "z"].map((name, k) => {
      const { x, y } = new Vector3().setComponent(k, 1).applyQuaternion(camera.quaternion.clone().invert());
      return [svg("line", { x2: 24 * x, y2: -24 * y }), svg("text", { x: 33 * x, y: 4 - 33 * y }, name)];
    });
    fill(this.triad, axes);
  }

  private pick(x: number, y: number): void {
    const { camera, renderer, materials, pixel } = this;
    if (!materials.isColoured.value || !renderer.extensions.has("EXT_color_buffer_float")) return;
    const found = new Float32Array(4);
    camera.setViewOffset(renderer.domElement.clientWidth, renderer.domElement.clientHeight, x - 0.5, y - 0.5, 1, 1);
    materials.isPicking.value = true;
    renderer.setRenderTarget(pixel);
    renderer.render(this.scene, camera);
    renderer.readRenderTargetPixels(pixel, 0, 0, 1, 1, found);
    renderer.setRenderTarget(null);
    materials.isPicking.value = false;
    camera.clearViewOffset();
    this.pointed(found[3] > 2 ? { position: [...found.subarray(0, 3)], level: found[3] - 4 } : undefined);
  }

  private press(event: KeyboardEvent): void {
    const { orbit } = this;
    const element = this.renderer.domElement;
    const actions: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => orbit.rotateLeft(-TURN),
      ArrowRight: () => orbit.rotateLeft(TURN),
      ArrowUp: () => orbit.rotateUp(-TURN),
      ArrowDown: () => orbit.rotateUp(TURN),
      "+": () => (this.camera.zoom *= ZOOM),
      "=": () => (this.camera.zoom *= ZOOM),
      "-": () => (this.camera.zoom /= ZOOM),
      Home: () => this.reset(),
      Enter: () => this.pick(element.clientWidth / 2, element.clientHeight / 2),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    this.redraw();
  }
}
