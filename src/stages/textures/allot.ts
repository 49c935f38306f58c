/** Shares a budget among items that can each be had in several ways, so that the least is lost in all. */
import { maxBy, sum } from '../../support/collections.js';

const BISECTIONS = 60;
/** The loss that a unit of cost may be worth, as powers of two. */
const PRICES = { lowest: -80, highest: 80 };

/**
 * One option of each item, whose costs add up to the budget at most; the cheapest if none do. At a given price, each item
 * takes the option of the least loss plus cost. The lowest price that meets the budget is found by bisection, and what that
 * leaves over goes to the upgrades that gain most for their cost.
 */
export function allot<Option extends { loss: number }>(
  items: Option[][],
  costOf: (option: Option) => number,
  budget: number,
): Option[] {
  const priced = items.map((options) => options.map((option) => ({ option, loss: option.loss, cost: costOf(option) })));
  const chooseAt = (power: number): (typeof priced)[number] =>
    priced.map((options) => maxBy(options, ({ loss, cost }) => -(loss + 2 ** power * cost)));

  let { lowest: tooLow, highest: enough } = PRICES;
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (tooLow + enough) / 2;
    if (sum(chooseAt(middle), ({ cost }) => cost) <= budget) enough = middle;
    else tooLow = middle;
  }

  const chosen = chooseAt(enough);
  let left = budget - sum(chosen, ({ cost }) => cost);
  const upgrades = priced.flatMap((options, item) =>
    options
      .filter(({ loss }) => loss < chosen[item].loss)
      .map((to) => ({ item, to, worth: (chosen[item].loss - to.loss) / Math.max(to.cost - chosen[item].cost, 1e-9) })),
  );
  for (const { item, to } of upgrades.sort((a, b) => b.worth - a.worth)) {
    const extra = to.cost - chosen[item].cost;
    if (to.loss >= chosen[item].loss || extra > Math.max(left, 0)) continue;
    left -= extra;
    chosen[item] = to;
  }
  return chosen.map(({ option }) => option);
}
