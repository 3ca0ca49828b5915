import type { Ambient } from "../contracts/action.js";
import type { AmbientField } from "../contracts/term.js";
import type { Mesh } from "../mesh/mesh.js";

/** The loads that prescribe one quantity. Each adds its scaled change from the initial value. */
export function combineAmbients(mesh: Mesh, sources: readonly { ambient: Ambient; action: number }[]): AmbientField {
  const masks = sources.map(({ ambient }) => {
    const mask = new Uint8Array(mesh.cellCount);
    for (const cell of ambient.cells) mask[cell] = 1;
    return mask;
  });
  const room = (count: number): { value: Float64Array; initial: Float64Array } => ({
    value: new Float64Array(count),
    initial: new Float64Array(count),
  });
  // One form may sample with two references, and keeps both answers until it has visited the points.
  const totals = new Map<number, ReturnType<typeof room>>();
  let whole = new Float64Array(0);
  return {
    sample(points, work, reference) {
      if (whole.length < points.count) {
        whole = new Float64Array(points.count);
        totals.clear();
      }
      if (!totals.has(reference)) totals.set(reference, room(whole.length));
      const total = totals.get(reference)!;
      const { value, initial } = total;
      value.fill(0);
      initial.fill(reference);
      for (let k = 0; k < sources.length; k++) {
        if (!masks[k][points.cell]) continue;
        sources[k].ambient.sample(points, work.time, whole, initial);
        for (let p = 0; p < points.count; p++) value[p] += work.scales[sources[k].action] * (whole[p] - initial[p]);
      }
      for (let p = 0; p < points.count; p++) value[p] += initial[p];
      return total;
    },
  };
}
