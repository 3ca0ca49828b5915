import { test } from "vitest";
import { expectInvariant } from "./changes.js";
import { MODELS } from "./models.js";

const QUICK = ["solid tet10", "solid hex8 reduced", "plane-stress quad4 layer", "shell quad4", "beam reddy fem"];
const ALL_AT_ONCE = { m: 1e-9, Pa: 1e9, s: 1e-9, shift: 1e3, isTurned: true, isRenumbered: true };

test.each(QUICK)("%s gives one answer in other units, moved, turned and renumbered", (name) =>
  expectInvariant(
    MODELS.find((entry) => entry.name === name),
    ALL_AT_ONCE,
  ),
);
