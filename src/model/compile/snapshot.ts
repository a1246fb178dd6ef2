/** The nodes under some roots, with the values and traits that they have for the parameters' values now. */

import { derive, type Facts } from '../graph/curvature.js';
import { checkDivisor, evaluateData, ownValue } from '../graph/evaluate.js';
import { DIVIDE } from '../graph/linear.js';
import { hasVariables, type Node, operandsFirst, type ParameterData } from '../graph/node.js';
import { AFFINE, HAS_PARAMETERS, type Traits } from '../graph/traits.js';
import type { Value } from '../graph/value.js';

/** The value that each parameter had at some moment. */
export type ParameterValues = ReadonlyMap<Node, Value>;

export function presentValue(parameter: Node): Value {
  return (parameter.data as ParameterData).value;
}

/** It holds on to the nodes' slots, so it serves only until the graph is next walked. */
export class Snapshot implements Facts {
  /** Each node after its operands. */
  readonly order: readonly Node[];
  readonly parameters = new Map<Node, Value>();
  readonly #values: Value[] = [];
  readonly #traits: Traits[] = [];

  /** `earlier` takes the place of the parameters' present values. */
  constructor(roots: Iterable<Node>, earlier?: ParameterValues) {
    this.order = operandsFirst(roots);
    for (const node of this.order) if (node.traits & HAS_PARAMETERS) this.#settle(node, earlier);
  }

  readonly valueFor = (node: Node): Value =>
    node.traits & HAS_PARAMETERS ? this.#values[node.slot] : ownValue(node);

  traitsOf(node: Node): Traits {
    return node.traits & HAS_PARAMETERS ? this.#traits[node.slot] : node.traits;
  }

  #settle(node: Node, earlier: ParameterValues | undefined): void {
    const { operation, second, slot } = node;
    if (operation === DIVIDE && second !== undefined) checkDivisor(second, this.valueFor(second));
    if (hasVariables(node)) {
      this.#traits[slot] = derive(node, this);
      return;
    }
    const isLeaf = operation.kind === 'parameter';
    const value = isLeaf ? (earlier?.get(node) ?? presentValue(node)) : evaluateData(node, this.valueFor);
    if (isLeaf) this.parameters.set(node, value);
    this.#values[slot] = value;
    this.#traits[slot] = AFFINE | value.sign;
  }
}
