// The cheapest blend of ingredients that meets limits on its nutrients, from JSON to JSON.
import { type Constraint, dot, minimize, sum, variable } from 'coneprog/model';

/** The price and the contents are for one unit of the ingredient. */
export interface Ingredient {
  name: string;
  price: number;
  stock?: number;
  contents: Record<string, number>;
}

/** Limits on a nutrient, for one unit of the blend. */
export interface Need {
  nutrient: string;
  min?: number;
  max?: number;
}

export interface Order {
  amount: number;
  ingredients: Ingredient[];
  needs: Need[];
}

export type Reply =
  | { status: 'optimal'; cost: number; amounts: Record<string, number> }
  | { status: 'infeasible'; reason: string }
  | { status: 'unsolved'; reason: string };

/** A request that is not an order. */
export class BadOrder extends Error {}

const MOST_ITEMS = 1000;

function check(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new BadOrder(fault);
}

/** Checks what came from outside. */
export function readOrder(json: unknown): Order {
  const order = (json ?? {}) as Order;
  const isAmount = (value: unknown): boolean => Number.isFinite(value) && (value as number) >= 0;
  const isLimit = (value: unknown): boolean => value === undefined || isAmount(value);
  const isList = (value: unknown): boolean => Array.isArray(value) && value.length <= MOST_ITEMS;
  check(isAmount(order.amount), 'amount must be a number, 0 or more');
  check(
    isList(order.ingredients) && isList(order.needs),
    `ingredients and needs must be lists of at most ${MOST_ITEMS}`,
  );
  const names = new Set<string>();
  for (const [k, item] of order.ingredients.entries()) {
    check(
      typeof item?.name === 'string' && !names.has(item.name),
      `ingredients[${k}] needs a name of its own`,
    );
    check(
      isAmount(item.price) && isLimit(item.stock),
      `the price and stock of ingredients[${k}] must be 0 or more`,
    );
    const isRecord = typeof item.contents === 'object' && item.contents !== null;
    check(
      isRecord && Object.values(item.contents).every(isAmount),
      `ingredients[${k}].contents must hold numbers`,
    );
    names.add(item.name);
  }
  for (const [k, need] of order.needs.entries()) {
    const isSound = typeof need?.nutrient === 'string' && isLimit(need.min) && isLimit(need.max);
    check(isSound, `needs[${k}] must have a nutrient, and numbers for any min and max`);
  }
  return order;
}

/** Solves off the main thread. The solve and the search for a conflict share the `seconds`. */
export async function blend(order: Order, seconds: number, signal: AbortSignal): Promise<Reply> {
  const { amount, ingredients, needs } = order;
  const deadline = performance.now() + 1000 * seconds;
  const limits = () => ({ maxTime: Math.max(0, deadline - performance.now()) / 1000, signal });

  const used = variable(ingredients.length, {
    lb: 0,
    ub: ingredients.map(({ stock }) => stock ?? null),
    name: 'used',
  });
  // Each rule is a constraint, with the words for it.
  const rules: [Constraint, string][] = [[sum(used).eq(amount), `the blend must come to ${amount}`]];
  for (const { nutrient, min, max } of needs) {
    const shares = ingredients.map(({ contents }) =>
      Object.hasOwn(contents, nutrient) ? contents[nutrient] : 0,
    );
    const content = dot(shares, used);
    if (min !== undefined) rules.push([content.ge(min * amount), `${nutrient} must be at least ${min}`]);
    if (max !== undefined) rules.push([content.le(max * amount), `${nutrient} must be at most ${max}`]);
  }
  const cost = dot(
    ingredients.map(({ price }) => price),
    used,
  );
  const solution = await minimize(cost, { rules: rules.map(([constraint]) => constraint) }).solveAsync(
    limits(),
  );

  if (solution.status === 'optimal') {
    const amounts = solution.values(used).map((value, k) => [ingredients[k].name, value]);
    return { status: 'optimal', cost: solution.objective, amounts: Object.fromEntries(amounts) };
  }
  if (solution.status !== 'infeasible') return { status: 'unsolved', reason: solution.output.message };
  const words = (await solution.conflictAsync(limits())).map(({ name, index }) => {
    if (name === 'rules') return rules[index][1];
    const { name: ingredient, stock } = ingredients[index];
    return name === 'used.ub'
      ? `there is only ${stock} of ${ingredient}`
      : `${ingredient} cannot be taken out`;
  });
  return { status: 'infeasible', reason: `These cannot all hold: ${words.join('; ')}.` };
}
