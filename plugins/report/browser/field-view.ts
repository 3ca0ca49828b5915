import type { Frame, Range, SceneField } from "../data.js";
import { scaleFor } from "../units.js";
import { scaleColour } from "./colours.js";
import { button, Choice, controls, fill, html, slider, svg } from "./dom.js";
import { numberText, quantityText, vectorText, worded } from "./format.js";
import { VERTEX } from "./section.js";
import { type Shape, Solid } from "./solid.js";
import { type Hit, Stage } from "./stage.js";

const LEVELS = 0xffff;
/** The share of the body's size to which its largest displacement is magnified at first. */
const VISIBLE_DEFORMATION = 0.07;
const SLIDER_MIDDLE = 50;
const SECONDS_A_CYCLE = 1.6;
const SECONDS_OF_STEPS = 6;
const BAR = { top: 14, height: 240, bands: 64, ticks: 7, clearance: 0.06 };

/** One component at every point; the one after the last is a vector's magnitude. */
function valuesOf({ arrays, body: { points } }: Shape, frame: Frame, component: number): Float64Array {
  const levels = new Uint16Array(arrays[frame.values]);
  const width = levels.length / points;
  const values = new Float64Array(points);
  const isMagnitude = component === width;
  for (let k = isMagnitude ? 0 : component; k < (isMagnitude ? width : component + 1); k++) {
    const [least, greatest] = frame.ranges[k];
    for (let i = 0; i < points; i++) {
      const value = least + (levels[k * points + i] * (greatest - least)) / LEVELS;
      values[i] += isMagnitude ? value * value : value;
    }
  }
  return isMagnitude ? values.map(Math.sqrt) : values;
}

/** Steps share one scale, so that they can be compared; each mode has its own. */
function rangeOf({ frames, over }: SceneField, frame: Frame, component: number): Range {
  const ranges = (over?.kind === "modes" ? [frame] : frames).map((one) => one.ranges[component]);
  return [Math.min(...ranges.map(([least]) => least)), Math.max(...ranges.map(([, greatest]) => greatest))];
}

function colourBar([least, greatest]: Range, siUnit: string): SVGElement {
  const { unit, factor } = scaleFor(siUnit, [least, greatest]);
  const { top, height, bands, ticks, clearance } = BAR;
  const largest = Math.max(Math.abs(least), Math.abs(greatest));
  const digits = Math.min(
    8,
    4 + Math.max(0, Math.floor(Math.log10(largest / (greatest - least || largest || 1) || 1))),
  );
  const strips = Array.from({ length: bands }, (_, i) =>
    svg("rect", {
      y: top + (height * i) / bands,
      width: 14,
      height: height / bands + 0.6,
      fill: scaleColour(1 - i / (bands - 1)),
    }),
  );
  // Both ends, and round values between them.
  const span = greatest - least;
  const decade = 10 ** Math.floor(Math.log10(span / ticks));
  const step = [1, 2, 5, 10].map((size) => size * decade).find((size) => span <= ticks * size)!;
  const between = Array.from({ length: ticks }, (_, i) => (Math.floor(greatest / step) - i) * step).filter(
    (value) => Math.min(greatest - value, value - least) > clearance * span,
  );
  const labels = [greatest, ...between, least].map((value) => {
    const text = numberText(Math.abs(value) < 1e-9 * largest ? 0 : value / factor, digits);
    return svg("text", { x: 20, y: top + height * (span > 0 ? (greatest - value) / span : 0.5), dy: "0.32em" }, text);
  });
  return svg(
    "svg",
    { class: "scale", viewBox: `0 -14 104 ${top + height + 26}`, role: "img", "aria-label": "Colour scale" },
    svg("text", { y: 0, "font-weight": 600 }, unit),
    strips,
    labels,
  );
}

/** What a reader looks for first: the equivalent stress of the first analysis, or else a motion in steps. */
function firstField(fields: readonly SceneField[]): number {
  const own = (name: string): number =>
    fields.findIndex((field) => field.name === name && field.analysis === fields[0].analysis);
  const stepped = fields.findIndex(({ over, frames }) => over?.kind === "steps" && frames.length > 1);
  const isTransient = fields[stepped]?.over?.name === "time";
  const damage = fields.findIndex(({ name }) => name === "damage");
  return [damage, isTransient ? stepped : -1, own("vonMises"), own("topVonMises"), stepped].find((k) => k >= 0) ?? 0;
}

/** The last of the steps in which a field is largest. */
function peakStep({ frames }: SceneField): number {
  const peaks = frames.map(({ ranges }) => Math.max(...ranges.flat().map(Math.abs)));
  return peaks.findLastIndex((peak) => peak >= 0.999 * Math.max(...peaks));
}

function frameName({ over }: SceneField, { index }: Frame): string {
  if (!over || (over.unit === "" && over.values.every((value, i) => value === i + 1)))
    return `${over?.name ?? "frame"} ${index + 1}`;
  return `${over.kind === "modes" ? "mode" : "step"} ${index + 1}: ${over.name} ${quantityText(over.values[index], over.unit)}`;
}

/** The run's fields on the deformed body, one at a time. */
export class FieldView {
  readonly element: HTMLElement;
  private readonly stage = new Stage((hit) => this.read(hit));
  private readonly solids = new Map<number, Solid>();
  private solid?: Solid;
  private range: Range = [0, 1];
  /** The magnification at the middle of its slider, and the largest displacement as a share of the body's size. */
  private deformation = { natural: 1, largest: 0 };
  private startedAt?: number;

  private readonly fieldChoice: Choice;
  private readonly component = new Choice("Component", [], () => this.showFrame());
  private readonly mode = new Choice("Frame", [], () => this.showFrame());
  private readonly step = slider("Step", 0, 0, () => this.showFrame());
  private readonly magnification = html("output");
  private readonly deform = slider("Deformation", 100, SLIDER_MIDDLE, () => this.move(), this.magnification);
  private readonly trueScale = button("True scale", () => this.showTrueScale());
  private readonly play = button("Play", () => this.setPlaying(this.startedAt === undefined));
  private readonly caption = html("figcaption");
  private readonly legend = html("div", { class: "legend" });
  private readonly reading = html("output", { class: "reading", "aria-label": "Value under the pointer" });
  private readonly bodyControls = html("span", { class: "group" });

  constructor(
    private readonly fields: readonly SceneField[],
    private readonly shapes: readonly Shape[],
  ) {
    const names = fields.map(({ analysis, name }) => `${analysis}: ${worded(name)}`);
    this.fieldChoice = new Choice("Field", names, () => this.showField(), firstField(fields));
    this.stage.materials.isColoured.value = true;
    this.stage.element.append(this.legend, this.reading);
    this.element = html(
      "figure",
      { class: "view", "aria-label": "The fields" },
      controls(
        [this.fieldChoice, this.component, this.mode, this.step].map(({ element }) => element),
        this.play,
      ),
      this.caption,
      this.stage.element,
      controls(
        this.deform.element,
        this.trueScale,
        this.bodyControls,
        button("Reset view", () => this.stage.reset()),
      ),
    );
    this.showField();
  }

  private get field(): SceneField {
    return this.fields[this.fieldChoice.index];
  }

  private get hasModes(): boolean {
    return this.field.over?.kind === "modes";
  }

  /** The displacement that goes with the field: its analysis's, and of modes only if the field is. */
  private get displacement(): SceneField | undefined {
    const { field, hasModes } = this;
    return [field, ...this.fields].find(
      ({ isDisplacement, analysis, body, over }) =>
        isDisplacement && analysis === field.analysis && body === field.body && (over?.kind === "modes") === hasModes,
    );
  }

  private showField(): void {
    const { field, hasModes, displacement } = this;
    const { body, components, axes, frames } = field;
    if (!this.solids.has(body)) this.solids.set(body, new Solid(this.stage, this.shapes[body], true));
    const isNewBody = this.solid !== this.solids.get(body);
    this.solid = this.solids.get(body)!;
    if (isNewBody) fill(this.bodyControls, this.solid.controls);
    const hasMagnitude = axes !== undefined && components.length > 1;
    this.component.offer(
      hasMagnitude ? [...components, "magnitude"] : components,
      hasMagnitude ? components.length : 0,
    );
    this.mode.offer(hasModes ? frames.map((frame) => frameName(field, frame)) : []);
    this.step.input.max = String(frames.length - 1);
    this.step.input.value = String(peakStep(field));
    this.step.element.hidden = hasModes || frames.length < 2;
    this.deform.element.hidden = !displacement;
    this.deform.input.value = String(SLIDER_MIDDLE);
    this.trueScale.hidden = !displacement || hasModes;
    this.play.hidden = !displacement && this.step.element.hidden;
    this.setPlaying(false);
    this.deformation.largest = 0;
    this.showFrame();
    if (isNewBody) this.solid.enter();
  }

  private showFrame(): void {
    const { field, hasModes, displacement } = this;
    const { shape, vertices } = this.solid!;
    const { points, size } = shape.body;
    const frame = field.frames[hasModes ? this.mode.index : this.step.input.valueAsNumber];
    const [least, greatest] = (this.range = rangeOf(field, frame, this.component.index));
    const values = valuesOf(shape, frame, this.component.index);
    for (let i = 0; i < points; i++) {
      vertices.fill(0, VERTEX * i + 3, VERTEX * i + 6);
      vertices[VERTEX * i + 6] = greatest > least ? (values[i] - least) / (greatest - least) : 0.5;
    }
    if (displacement) {
      const isInStep = displacement.frames.length === field.frames.length;
      const moved = displacement.frames[isInStep ? field.frames.indexOf(frame) : displacement.frames.length - 1];
      const largest = rangeOf(displacement, moved, displacement.components.length)[1] || size;
      displacement.axes!.forEach((axis, k) =>
        valuesOf(shape, moved, k).forEach((value, i) => (vertices[VERTEX * i + 3 + axis] = value / largest)),
      );
      if (largest / size !== this.deformation.largest) {
        const wanted = (VISIBLE_DEFORMATION * size) / largest;
        // A displacement that can be seen as it is, is not magnified.
        const natural = hasModes ? wanted : wanted < 2 ? 1 : Number(wanted.toPrecision(1));
        this.deformation = { natural, largest: largest / size };
      }
    }
    const component = this.component.element.hidden ? "" : `, ${this.component.input.value}`;
    const moment = field.over || field.frames.length > 1 ? ` · ${frameName(field, frame)}` : "";
    fill(this.caption, `${field.analysis}: ${worded(field.name)}${component}${moment}`);
    fill(this.legend, colourBar(this.range, field.unit));
    this.solid!.update();
    this.move();
  }

  private showTrueScale(): void {
    this.deformation.natural = 1;
    this.deform.input.value = String(SLIDER_MIDDLE);
    this.move();
  }

  /** @param phase The share of the deformation shown, while it is animated. */
  private move(phase = 1): void {
    const { natural, largest } = this.deformation;
    const factor = natural * (this.deform.input.valueAsNumber / SLIDER_MIDDLE) ** 2;
    this.magnification.value = this.hasModes ? "" : `× ${numberText(factor, 3)}`;
    this.caption.dataset.scale =
      this.displacement && !this.hasModes ? ` · deformation ${this.magnification.value}` : "";
    this.stage.materials.amplitude.value = phase * factor * largest;
    this.stage.redraw();
  }

  private setPlaying(isOn: boolean): void {
    const startedAt = (this.startedAt = isOn ? performance.now() : undefined);
    fill(this.play, isOn ? "Pause" : "Play");
    const advance = (): void => {
      if (startedAt === undefined || this.startedAt !== startedAt) return;
      const seconds = (performance.now() - startedAt) / 1000;
      const wave = Math.cos((2 * Math.PI * seconds) / SECONDS_A_CYCLE);
      const step = Math.floor(((seconds / SECONDS_OF_STEPS) % 1) * this.field.frames.length);
      if (this.step.element.hidden) this.move(this.hasModes ? wave : (1 + wave) / 2);
      else if (step !== this.step.input.valueAsNumber) {
        this.step.input.valueAsNumber = step;
        this.showFrame();
      }
      requestAnimationFrame(advance);
    };
    if (isOn) advance();
    else this.move();
  }

  private read(hit?: Hit): void {
    const [least, greatest] = this.range;
    const { body, lengthUnit } = this.solid!.shape;
    const grain = 10 ** Math.floor(Math.log10(body.size) - 3);
    const position = hit?.position.map((value, k) => grain * Math.round((body.centre[k] + value * body.size) / grain));
    this.reading.value = hit
      ? `${quantityText(least + hit.level * (greatest - least), this.field.unit, 4)} at ${vectorText(position!, lengthUnit, 6)}`
      : "";
  }
}
