import { createHash } from "node:crypto";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, delimiter, join } from "node:path";
import { AnalysisError, type Environment, type Mesh, ModelError, readBytes } from "voigt/core";
import { readMsh } from "../msh/read.js";
import { cachedMesh, keepMesh } from "./cache.js";
import { runGuarded, TIMED_OUT } from "./guard.js";
import { inspectScript, readableScript, requireTaken } from "./script.js";

export interface Meshing {
  readonly parameters: Readonly<Record<string, number | string>>;
  /** Gmsh's options, such as `Mesh.ElementOrder`. They are set after the file is read, and so overrule it. */
  readonly options: Readonly<Record<string, number>>;
}

const MOST_ERRORS_SHOWN = 4;
const MOST_SECONDS = 3600;

function findGmsh(): string {
  const { VOIGT_GMSH, PATH = "" } = process.env;
  const name = VOIGT_GMSH || "gmsh";
  const places = name === basename(name) ? PATH.split(delimiter).map((folder) => join(folder, name)) : [name];
  const found = places
    .flatMap((path) => [path, `${path}.exe`])
    .find((path) => existsSync(path) && statSync(path).isFile());
  if (found) return found;
  throw new ModelError(
    "no-gmsh",
    VOIGT_GMSH
      ? `VOIGT_GMSH is "${VOIGT_GMSH}", and there is no such program.`
      : "Meshing this file needs Gmsh 4.8 or later, and no gmsh is on the PATH. Install it, or set VOIGT_GMSH to its path.",
  );
}

/** Gmsh goes on after an error and writes what it has, so a mesh file proves nothing: only a clean exit does. */
function execute(gmsh: string, args: readonly string[], scratch: string, label: string, { log }: Environment): void {
  const seconds = Number(process.env.VOIGT_GMSH_SECONDS || MOST_SECONDS);
  if (!(seconds > 0)) throw new ModelError("bad-value", "VOIGT_GMSH_SECONDS must be a number above 0.");
  const { error, status, signal, stdout, stderr } = runGuarded(gmsh, args, scratch, seconds);
  if (status === TIMED_OUT)
    throw new ModelError(
      "gmsh-failed",
      `Gmsh did not mesh ${label} within ${seconds} s. Check the size of the cells, or set VOIGT_GMSH_SECONDS higher.`,
    );
  if (error) throw new ModelError("no-gmsh", `Cannot run ${gmsh}: ${error.message}.`);
  const said = (kind: string): string[] => [
    ...new Set(
      [...`${stdout}\n${stderr}`.matchAll(new RegExp(`${kind} *: (.*)`, "g"))].map((match) => match[1].trim()),
    ),
  ];
  for (const warning of said("Warning")) log.debug(`Gmsh: ${warning}`);
  const errors = said("Error");
  if (status === 0 && errors.length === 0) return;
  const reasons = errors.length > 0 ? errors : [`It ended with ${signal ?? `status ${status}`}. ${stderr.slice(-300)}`];
  throw new ModelError(
    "gmsh-failed",
    [`Gmsh could not mesh ${label}:`, ...reasons.slice(0, MOST_ERRORS_SHOWN)].join("\n  ").trim(),
  );
}

/** Meshes a `.geo` script or a CAD file with the `gmsh` command, unless the cache has the result. */
export function meshWithGmsh(file: string, label: string, meshing: Meshing, environment: Environment): Mesh {
  const script = inspectScript(file);
  const contents = script.files.map(readBytes);
  const settings = Object.entries(meshing.parameters).flatMap(([name, value]) => {
    requireTaken(script, name);
    return [typeof value === "number" ? "-setnumber" : "-setstring", name, String(value)];
  });
  const gmsh = findGmsh();
  const { size, mtimeMs } = statSync(gmsh);
  const hash = createHash("sha256").update(JSON.stringify([gmsh, size, mtimeMs, meshing]));
  for (const bytes of contents) hash.update(`${bytes.length}:`).update(bytes);
  const key = hash.digest("hex");
  const cached = script.isClosed && cachedMesh(key);
  try {
    if (cached) return readMsh(cached, label);
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    environment.log.debug(`The cached mesh is damaged: ${error.message}`);
  }

  environment.log.info(`Meshing ${label} with Gmsh`);
  let scratch: string | undefined;
  try {
    scratch = mkdtempSync(join(tmpdir(), "voigt-gmsh-"));
    const [overrides, output] = [join(scratch, "options.geo"), join(scratch, "mesh.msh")];
    const options = Object.entries({ ...meshing.options, "Mesh.MshFileVersion": 4.1, "Mesh.Binary": 1 });
    writeFileSync(overrides, options.map(([name, value]) => `${name} = ${value};\n`).join(""));
    const args = [...settings, readableScript(script, scratch), overrides, "-3", "-v", "2", "-format", "msh41"];
    execute(gmsh, [...args, "-o", output], scratch, label, environment);
    if (!existsSync(output)) throw new ModelError("gmsh-failed", `Gmsh wrote no mesh of ${label}.`);
    const mesh = readMsh(readFileSync(output), label);
    if (script.isClosed) keepMesh(key, output);
    return mesh;
  } catch (error) {
    const { syscall, message } = error as NodeJS.ErrnoException;
    throw syscall ? new AnalysisError("write-failed", `Cannot write Gmsh's files in ${tmpdir()}: ${message}.`) : error;
  } finally {
    if (scratch) rmSync(scratch, { recursive: true, force: true });
  }
}
