import { parse } from "node:path";
import { type Entry, type Mesh, ModelError, modelWriters } from "voigt/core";
import { Document, isCollection, visit } from "yaml";
import { cellsByType, dataLines, ELEMENT_OF_CELL, elementCard, nodeCard, tagsOf } from "./cards.js";

/** A mesh with its groups, as cards that read back exactly. */
function meshCards(mesh: Mesh): string {
  const cards = [
    "** A mesh alone: its element types give only the shapes of the cells.",
    nodeCard(mesh, mesh.nodeTags.keys(), String),
  ];
  for (const [name, cells] of cellsByType(mesh, Int32Array.from(mesh.types.keys()))) {
    if (!ELEMENT_OF_CELL[name]) throw new ModelError("unwritable-model", `An .inp mesh cannot hold ${name} cells.`);
    cards.push(elementCard(mesh, cells, `TYPE=${ELEMENT_OF_CELL[name]}`));
  }
  for (const [name, { nodes, cells, sides }] of mesh.groups) {
    if (nodes) cards.push(`*NSET, NSET="${name}"`, dataLines(tagsOf(nodes, mesh.nodeTags)));
    if (cells) cards.push(`*ELSET, ELSET="${name}"`, dataLines(tagsOf(cells, mesh.cellTags)));
    if (sides)
      cards.push(
        `*SURFACE, NAME="${name}"`,
        dataLines(
          Array.from(sides, (value, i) => (i % 2 ? `S${value + 1}` : mesh.cellTags[value])),
          2,
        ),
      );
  }
  return `${cards.join("\n")}\n`;
}

/** An entry that fits goes on one line, as people write them. */
function toYaml(data: Entry): string {
  const document = new Document(data, { aliasDuplicateObjects: false });
  visit(document, (_, node, above) => {
    const depth = above.filter(isCollection).length;
    if (
      isCollection(node) &&
      depth >= 2 &&
      (depth > 3 || JSON.stringify(node).length < 140 || (!node.items.some(isCollection) && depth > 2))
    )
      node.flow = true;
  });
  return document.toString({ lineWidth: 160 });
}

export const modelFileWriter = modelWriters.define({
  name: "model-file",
  summary: "The model that a deck was read as, in YAML or JSON, with its mesh beside it",
  parameters: {},
  create: () => ({
    extensions: [".yaml", ".yml", ".json"],
    write({ model }, file) {
      if (!model.mesh)
        throw new ModelError(
          "unwritable-model",
          `${model.file} is a model file already. It converts to a deck (.inp).`,
        );
      const { name, base, ext } = parse(file);
      const { voigt, title, ...rest } = model.data as Entry;
      const data = { voigt, title, mesh: { file: `${name}.mesh.inp` }, ...rest };
      const text = ext.toLowerCase() === ".json" ? `${JSON.stringify(data, null, 1)}\n` : toYaml(data);
      return new Map([
        [data.mesh.file, meshCards(model.mesh)],
        [base, text],
      ]);
    },
  }),
});
