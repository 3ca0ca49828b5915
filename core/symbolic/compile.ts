import { inOrder, merge } from "./graph.js";
import { type Real, type Scalar, scalar } from "./scalar.js";

/** Takes the input arrays, then the output arrays, in the order they were compiled in. It allocates nothing. */
export type Kernel = (...arrays: Float64Array[]) => void;

const INFIX: Partial<Record<string, string>> = { add: "+", sub: "-", mul: "*", div: "/" };
/** V8 stops optimising a function past about 60 kB of bytecode, so longer kernels are cut into pieces. */
const NODES_PER_FUNCTION = 2500;

function expression(node: Scalar, [a, b, c]: string[]): string {
  const infix = INFIX[node.operation];
  if (infix) return `${a}${infix}${b}`;
  if (node.operation === "neg") return `-${a}`;
  if (node.operation === "frozen") return a;
  if (node.operation === "select") return `${a}>0?${b}:${c}`;
  return `Math.${node.operation}(${b === undefined ? a : `${a},${b}`})`;
}

/**
 * Straight-line JavaScript for the outputs, with common subexpressions computed once. The source holds only numbers,
 * fixed operators and generated names: no text of the user's reaches it. Outputs must not alias inputs.
 */
export function compile(inputs: readonly (readonly Scalar[])[], outputs: readonly (readonly Real[])[]): Kernel {
  const stored = new Map<Scalar, string>();
  inputs.forEach((array, k) => array.forEach((input, i) => stored.set(input, `a${k}[${i}]`)));
  const roots = merge(outputs.flat().map(scalar));
  const targets = new Map<Scalar, string[]>();
  outputs
    .flatMap((array, k) => array.map((_, i) => `a${inputs.length + k}[${i}]`))
    .forEach((target, i) => targets.set(roots[i], [...(targets.get(roots[i]) ?? []), target]));

  const pieces: string[][] = [];
  const local = new Map<Scalar, { name: string; piece: number }>();
  let spilled = 0;
  let length = 0;
  const nameIn = (node: Scalar, piece: number): string => {
    if (node.operation === "constant") return `(${node.value})`;
    const known = local.get(node);
    if (known?.piece === piece) return known.name;
    if (!stored.has(node)) {
      if (!known)
        throw new TypeError("A traced value from another kernel was used here. Trace each kernel from its own inputs.");
      stored.set(node, `spill[${spilled++}]`);
      pieces[known.piece].push(`${stored.get(node)}=${known.name};`);
    }
    return declare(node, piece, stored.get(node)!);
  };
  const declare = (node: Scalar, piece: number, value: string): string => {
    const name = `v${pieces[piece].length}`;
    pieces[piece].push(`const ${name}=${value};`);
    local.set(node, { name, piece });
    return name;
  };
  for (const node of inOrder(roots)) {
    const piece = Math.floor(length / NODES_PER_FUNCTION);
    pieces[piece] ??= [];
    if (node.operands.length > 0) {
      declare(
        node,
        piece,
        expression(
          node,
          node.operands.map((operand) => nameIn(operand, piece)),
        ),
      );
      length++;
    }
    for (const target of targets.get(node) ?? []) {
      const name = nameIn(node, piece);
      pieces[piece].push(`${target}=${name};`);
      length++;
    }
  }

  const list = Array.from({ length: inputs.length + outputs.length }, (_, k) => `a${k}`).join();
  const functions = pieces.flatMap((lines) => `(${list})=>{${lines.join("\n")}}`);
  const source =
    functions.length === 1
      ? `return ${functions[0]}`
      : `${functions.map((body, k) => `const f${k}=${body};`).join("")}
         return (${list})=>{${functions.map((_, k) => `f${k}(${list});`).join("")}}`;
  return new Function("spill", source)(new Float64Array(spilled)) as Kernel;
}
