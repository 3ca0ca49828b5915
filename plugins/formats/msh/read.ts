import type { Mesh } from "voigt/core";
import { excerpt } from "../bytes.js";
import { Content, keyOf, type Sections } from "./content.js";
import { Stream } from "./stream.js";
import { version2 } from "./version2.js";
import { version4 } from "./version4.js";

/** Sections that hold the mesh in a form that is not read, and so cannot just be skipped. */
const REFUSED = new Map([
  ["partitionedentities", "The mesh is partitioned. Save it whole, with no -part."],
  ["parametricnodes", "The nodes have parametric coordinates. Save it in format 4.1, or with Mesh.SaveParametric = 0."],
]);

function readFormat(content: Content): Sections {
  const { stream } = content;
  const [version, isBinary, sizeBytes] = [stream.real(), stream.int(), stream.int()];
  const isSecond = version >= 2 && version < 3;
  if (!isSecond && version !== 4 && version !== 4.1)
    throw stream.fail(`This is Gmsh's format ${version}. Voigt reads 2.2, 4.0 and 4.1: save it with -format msh41.`);
  if (isBinary) {
    if (sizeBytes !== 8 && !(sizeBytes === 4 && version === 4.1))
      throw stream.fail(`The header gives a data size of ${sizeBytes}, where 8 is expected.`);
    stream.format = { littleEndian: true, sizeBytes };
    stream.beginData();
    const one = stream.int();
    if (one !== 1 && one !== 1 << 24) throw stream.fail("The header says binary, but no mark of byte order follows.");
    stream.format = { littleEndian: one === 1, sizeBytes };
  }
  return isSecond ? version2(content) : version4(content, version === 4);
}

function readNames({ stream, names }: Content): void {
  for (let left = stream.count(stream.int(), "names"); left > 0; left--) {
    const key = keyOf(stream.int(), stream.int());
    const name = stream.line().replace(/^"(.*)"$/, "$1");
    if (name !== "") names.set(key, name);
  }
}

/** Reads Gmsh's formats 2.2, 4.0 and 4.1, text or binary. */
export function readMsh(bytes: Buffer, file: string): Mesh {
  const stream = new Stream(bytes, file);
  const content = new Content(stream);
  let sections: Sections | undefined;
  for (let line = stream.line(); line !== ""; line = stream.line()) {
    if (!/^\$\w+$/.test(line)) {
      throw stream.fail(
        sections
          ? `Expected a section such as $Nodes, found ${excerpt(line)}.`
          : `This is no Gmsh mesh: it starts with ${excerpt(line)}, and not with $MeshFormat.`,
      );
    }
    stream.section = line.slice(1);
    const name = stream.section.toLowerCase();
    if (REFUSED.has(name)) throw stream.fail(REFUSED.get(name)!);
    if (!sections && /^(nod|nodes|elements)$/.test(name))
      throw stream.fail(`No $MeshFormat comes before ${line}. Save the mesh with -format msh41.`);
    if (name === "meshformat") sections = readFormat(content);
    else if (name === "physicalnames") readNames(content);
    else if (sections?.has(name)) sections.get(name)!();
    else stream.skipSection();
    stream.endSection();
  }
  return content.build();
}
