import {
  CellPoints,
  type Field,
  type FormPoint,
  frozen,
  ModelError,
  Point,
  type Property,
  type Scalar,
  Shapes,
  type Source,
} from "voigt/core";

/** Temperatures on any scale, at which to see whether a property changes. */
const PROBES = [-1e6, -100, 1, 10, 100, 300, 600, 1e3, 1e6];
const RELATIVE_STEP = 1e-6;

export function variesWithTemperature(property: Property, { basis }: Field, cell: number): boolean {
  if (property.uniform) return false;
  const point = new Point().moveTo(new CellPoints(basis.mesh).moveTo(cell, basis.rule(cell, "reduced")).position);
  point.cell = cell;
  const out = new Float64Array(property.size);
  const valuesAt = (temperature: number): string => {
    point.temperature = temperature;
    try {
      property.at(point, out);
    } catch (error) {
      if (error instanceof ModelError) return "out of range";
      throw error;
    }
    return out.join();
  };
  return new Set(PROBES.map(valuesAt)).size > 1;
}

/**
 * A conductivity at the temperature that is being solved for. A property is computed and not traced, so it enters as
 * k(T₀) + k′(T₀)(T − T₀) about the present T₀, which gives Newton's method its tangent.
 */
export function atOwnTemperature(property: Property, T: Field): (at: FormPoint) => Scalar[] {
  const { size } = property;
  const [shapes, beyond] = [new Shapes(), new Float64Array(size)];
  const source: Source = {
    size: 2 * size,
    prepare: (points) => T.basis.evaluate(points, 0, shapes),
    at(point, out, _points, p, work) {
      let value = 0;
      for (let a = 0; a < shapes.count; a++) value += shapes.values[(p * shapes.count + a) * shapes.stride] * work.u[a];
      const step = RELATIVE_STEP * Math.abs(value);
      point.temperature = value + step;
      property.at(point, beyond);
      point.temperature = value;
      property.at(point, out);
      for (let k = 0; k < size; k++) out[size + k] = step > 0 ? (beyond[k] - out[k]) / step : 0;
    },
  };
  return (at) => {
    const data = at.read(source);
    const change = at.value(T).minus(frozen(at.value(T)));
    return data.slice(0, size).map((value, k) => value.plus(change.times(data[size + k])));
  };
}
