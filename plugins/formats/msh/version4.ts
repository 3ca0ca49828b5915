import { type Content, keyOf, type Sections } from "./content.js";

/** @param isOld Format 4.0: points have boxes, a block's tag precedes its dimension, and tags are plain integers. */
export function version4(content: Content, isOld: boolean): Sections {
  const { stream, builder } = content;
  const groupsOfEntity = new Map<number, number[]>();
  const count = (what: string): number => stream.count(stream.size(), what);
  const tags = (): number[] => Array.from({ length: count("tags") }, () => stream.int());
  const skipReals = (length: number): void => {
    for (let k = 0; k < length; k++) stream.real();
  };

  const entities = (): void => {
    stream.beginData();
    const counts = [0, 1, 2, 3].map(() => count("entities"));
    counts.forEach((length, dimension) => {
      for (let k = 0; k < length; k++) {
        const tag = stream.int();
        skipReals(dimension === 0 && !isOld ? 3 : 6);
        groupsOfEntity.set(keyOf(dimension, tag), tags());
        if (dimension > 0) tags();
      }
    });
  };

  const eachBlock = (
    what: string,
    read: (dimension: number, entity: number, kind: number, size: number) => void,
  ): void => {
    stream.beginData();
    const [blocks, declared] = [count("blocks"), count(what)];
    if (!isOld) for (let k = 0; k < 2; k++) stream.size();
    let found = 0;
    for (let block = 0; block < blocks; block++) {
      const [first, second, kind, size] = [stream.int(), stream.int(), stream.int(), count(what)];
      read(isOld ? second : first, isOld ? first : second, kind, size);
      found += size;
    }
    if (found !== declared) throw stream.fail(`It declares ${declared} ${what}, but its blocks hold ${found}.`);
  };

  const nodes = (): void =>
    eachBlock("nodes", (dimension, _, isParametric, size) => {
      const listed: number[] = [];
      if (!isOld) for (let k = 0; k < size; k++) listed.push(stream.size());
      for (let k = 0; k < size; k++) {
        content.readNode(isOld ? stream.int() : listed[k]);
        if (isParametric && !(isOld && dimension === 3)) skipReals(dimension);
      }
    });

  const elements = (): void =>
    eachBlock("elements", (dimension, entity, number, size) => {
      const type = content.elementType(number);
      const groups = (groupsOfEntity.get(keyOf(dimension, entity)) ?? []).map((tag) => content.group(dimension, tag));
      for (let k = 0; k < size; k++) {
        const tag = isOld ? stream.int() : stream.size();
        content.readElementNodes(type, tag, !isOld);
        const cell = builder.addCell(type.cell, content.nodes, tag);
        for (const group of groups) group.push(cell);
      }
    });

  return new Map(Object.entries({ entities, nodes, elements }));
}
