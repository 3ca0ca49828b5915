import { add, atan2, div, frozen, ifPositive, mul, neg, pow, Scalar, sub, unary, type Unary } from "./scalar.js";

/** Every node that the roots depend on, operands before their users. */
export function inOrder(roots: readonly Scalar[]): Scalar[] {
  const order: Scalar[] = [];
  const done = new Set<Scalar>();
  const stack = [...roots].reverse();
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    const depth = stack.length;
    if (!done.has(node)) for (const operand of node.operands) if (!done.has(operand)) stack.push(operand);
    if (stack.length > depth) continue;
    stack.pop();
    if (!done.has(node)) order.push(node);
    done.add(node);
  }
  return order;
}

function rebuild(node: Scalar, operands: Scalar[]): Scalar {
  if (operands.every((operand, i) => operand === node.operands[i])) return node;
  const [a, b, c] = operands;
  switch (node.operation) {
    case "add":
      return add(a, b);
    case "sub":
      return sub(a, b);
    case "mul":
      return mul(a, b);
    case "div":
      return div(a, b);
    case "neg":
      return neg(a);
    case "pow":
      return pow(a, b);
    case "atan2":
      return atan2(a, b);
    case "select":
      return ifPositive(a, b, c);
    case "frozen":
      return frozen(a);
    default:
      return unary(node.operation as Unary, a);
  }
}

/** The roots with some nodes replaced, and simplified again. */
export function substitute(roots: readonly Scalar[], replacements: ReadonlyMap<Scalar, Scalar>): Scalar[] {
  const image = new Map(replacements);
  for (const node of inOrder(roots)) {
    if (!image.has(node))
      image.set(
        node,
        rebuild(
          node,
          node.operands.map((operand) => image.get(operand)!),
        ),
      );
  }
  return roots.map((root) => image.get(root)!);
}

/** The same values with common subexpressions merged, so that equal expressions are the same object. */
export function merge(roots: readonly Scalar[]): Scalar[] {
  const image = new Map<Scalar, Scalar>();
  const ids = new Map<Scalar, number>();
  const known = new Map<string, Scalar>();
  for (const node of inOrder(roots)) {
    const operands = node.operands.map((operand) => image.get(operand)!);
    const operandIds = operands.map((operand) => ids.get(operand)!);
    if (node.operation === "add" || node.operation === "mul") operandIds.sort((a, b) => a - b);
    const key =
      node.operation === "variable" ? `variable ${ids.size}` : `${node.operation} ${node.value} ${operandIds}`;
    let merged = known.get(key);
    if (!merged) {
      merged = operands.length === 0 ? node : new Scalar(node.operation, operands);
      known.set(key, merged);
      ids.set(merged, ids.size);
    }
    image.set(node, merged);
  }
  return roots.map((root) => image.get(root)!);
}

/** Whether any root is computed from any of the inputs. */
export function dependsOn(roots: readonly Scalar[], inputs: readonly Scalar[]): boolean {
  const used = new Set(inOrder(roots));
  return inputs.some((input) => used.has(input));
}
