import { definePlugin } from "voigt/core";

export default definePlugin({ name: "solvers", provides: [] });
