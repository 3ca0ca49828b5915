import { describeBasis, grid, scattered } from "./properties.js";

for (const [cell, mesh, reproduces, divisions] of [
  ["line3", grid("line", "line3"), 2, 4],
  ["scattered tri3", scattered("rectangle", "tri3"), 1, 4],
  ["scattered quad4", scattered("rectangle", "quad4"), 1, 4],
  ["tri6", grid("rectangle", "tri6"), 2, 3],
  ["quad9", grid("rectangle", "quad9"), 2, 3],
  ["hex8", grid("box", "hex8"), 1, 2],
])
  describeBasis(`Lagrange on ${cell}`, { basis: "fem", mesh, reproduces, divisions, rate: reproduces + 0.5 });

for (const [title, mesh, keys, divisions] of [
  ["a graded line", (n) => ({ type: "line", divisions: n, grading: 3 }), { degree: 3, kernel: "quintic" }, 8],
  ["a graded lattice", (n) => ({ type: "rectangle", divisions: n, grading: [2, 0.6] }), { degree: 3 }, 4],
  ["scattered triangles", scattered("rectangle", "tri3"), { degree: 2 }, 4],
  ["scattered quadrilaterals", scattered("rectangle", "quad4"), { degree: 3 }, 4],
  ["scattered hexahedra", scattered("box", "hex8"), { degree: 1 }, 2],
])
  describeBasis(`kp-ritz on ${title}`, {
    basis: { type: "kp-ritz", ...keys },
    mesh,
    reproduces: keys.degree,
    rate: keys.degree + 0.5,
    divisions,
  });

for (const cell of ["tri3", "quad4"])
  describeBasis(`natural elements on scattered ${cell}`, {
    basis: "nem",
    mesh: scattered("rectangle", cell),
    reproduces: 1,
  });
