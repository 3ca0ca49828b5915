import { inOrder, merge } from "./graph.js";
import {
  add,
  cos,
  div,
  ifPositive,
  isNumber,
  log,
  mul,
  neg,
  pow,
  type Real,
  type Scalar,
  scalar,
  sin,
  sqrt,
  sub,
  unary,
} from "./scalar.js";

/** ∂node/∂(operand i) */
function partial(node: Scalar, i: number): Real {
  const [a, b] = node.operands;
  switch (node.operation) {
    case "add":
      return 1;
    case "sub":
      return i === 0 ? 1 : -1;
    case "mul":
      return i === 0 ? b : a;
    case "div":
      return neg(node.squared()); // Quotients are stored as 1/b.
    case "neg":
      return -1;
    case "pow":
      return i === 0 ? mul(b, pow(a, sub(b, 1))) : mul(node, log(a));
    case "atan2":
      return div(i === 0 ? b : neg(a), add(a.squared(), b.squared()));
    case "sqrt":
      return div(0.5, node);
    case "exp":
      return node;
    case "log":
      return div(1, a);
    case "sin":
      return cos(a);
    case "cos":
      return neg(sin(a));
    case "tan":
      return add(1, node.squared());
    case "asin":
      return div(1, sqrt(sub(1, a.squared())));
    case "acos":
      return div(-1, sqrt(sub(1, a.squared())));
    case "atan":
      return div(1, add(1, a.squared()));
    case "sinh":
      return unary("cosh", a);
    case "cosh":
      return unary("sinh", a);
    case "tanh":
      return sub(1, node.squared());
    case "abs":
      return unary("sign", a);
    default:
      return 0;
  }
}

/** Forward mode: the rate of each root when the inputs change at the given rates. */
export function rates(roots: readonly Scalar[], seeds: ReadonlyMap<Scalar, Scalar>, order = inOrder(roots)): Scalar[] {
  const zero = scalar(0);
  const rate = new Map(seeds);
  for (const node of order) {
    if (rate.has(node) || !node.operands.some((operand) => rate.has(operand))) continue;
    const d = node.operands.map((operand) => rate.get(operand) ?? zero);
    const value =
      node.operation === "select"
        ? ifPositive(node.operands[0], d[1], d[2])
        : add(...d.map((change, i) => (change === zero ? zero : mul(partial(node, i), change))));
    if (!isNumber(value, 0)) rate.set(node, value);
  }
  return roots.map((root) => rate.get(root) ?? zero);
}

/** ∂outputs[i]/∂inputs[j], row by row. A `symmetric` result shares each pair, and so computes it once. */
export function jacobian(outputs: readonly Real[], inputs: readonly Scalar[], symmetric = false): Scalar[] {
  const roots = merge(outputs.map(scalar));
  const order = inOrder(roots);
  const columns = inputs.map((input) => rates(roots, new Map([[input, scalar(1)]]), order));
  return roots.flatMap((_, i) => inputs.map((_, j) => (symmetric && j > i ? columns[i][j] : columns[j][i])));
}

export const derivative = (output: Real, input: Scalar): Scalar => jacobian([output], [input])[0];

/** ∂output/∂inputs by reverse mode, whose cost does not grow with the number of inputs. */
export function gradient(output: Real, inputs: readonly Scalar[]): Scalar[] {
  const [root] = merge([scalar(output)]);
  const order = inOrder([root]);
  const active = new Set(inputs);
  for (const node of order) if (node.operands.some((operand) => active.has(operand))) active.add(node);
  // Reverse mode would multiply the zero weight of a branch not taken by that branch's NaN.
  if (order.some((node) => node.operation === "select" && active.has(node))) return jacobian([root], inputs);
  const weight = new Map<Scalar, Scalar>([[root, scalar(1)]]);
  for (const node of order.reverse()) {
    const own = weight.get(node);
    if (!own) continue;
    node.operands.forEach((operand, i) => {
      if (active.has(operand)) weight.set(operand, add(weight.get(operand) ?? 0, mul(own, partial(node, i))));
    });
  }
  return inputs.map((input) => weight.get(input) ?? scalar(0));
}
