import { Matrix } from "ml-matrix";
import { Interface } from "../interface.js";
import type { Physics } from "../physics.js";

// In t = ln tan φ the integrand is smooth for every aspect ratio, and the trapezoid rule converges geometrically.
const [FIRST, LAST, STEP] = [-20, 26, 1 / 3];
const AZIMUTHS = 32;

/**
 * Hill's tensor P = S C⁻¹, S being Eshelby's, of a spheroid about axis 1 in any anisotropic medium: the mean of
 * N (Nᵀ C N)⁻¹ Nᵀ over the spheroid's normals. Unlike the closed forms it keeps its digits near the sphere.
 */
export function hillTensor(physics: Physics, moduli: Matrix, aspectRatio: number): Matrix {
  const { size, width, slots } = physics;
  const law = moduli.to1DArray();
  const plane = new Interface(physics, size);
  const [P, n] = [new Float64Array(size * size), new Float64Array(3)];
  let total = 0;
  for (let t = FIRST; t <= LAST; t += STEP) {
    const cos = 1 / Math.hypot(1, Math.exp(t));
    const sin = Math.exp(t) * cos;
    const weight = sin * sin * cos;
    for (let turn = 0; turn < AZIMUTHS; turn++) {
      n[0] = cos / aspectRatio;
      n[1] = sin * Math.cos((2 * Math.PI * turn) / AZIMUTHS);
      n[2] = sin * Math.sin((2 * Math.PI * turn) / AZIMUTHS);
      plane.moveTo(law, n);
      total += weight;
      for (let i = 0; i < width; i++) {
        for (let k = 0; k < width; k++) {
          const value = weight * plane.flexibility[width * i + k];
          for (let j = 0; j < 3; j++)
            for (let l = 0; l < 3; l++) P[size * slots[3 * i + j] + slots[3 * k + l]] += value * n[j] * n[l];
        }
      }
    }
  }
  return Matrix.from1DArray(size, size, [...P]).div(total);
}
