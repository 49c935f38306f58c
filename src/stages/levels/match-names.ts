import { groupBy } from '../../support/collections.js';
import type { Finding } from '../../support/findings.js';
import { placeName } from '../../support/text.js';

interface Named {
  getName(): string;
}

export interface Match<Item> {
  item: Item;
  /** No name agreed: the two only stand at the same place in their files. */
  isByIndex: boolean;
}

/** `Body.001` → `Body`. Blender and others number the copies that a duplicated object brings with it. */
function withoutCopyNumber(name: string): string {
  return name.replace(/(\.\d{3,})+$/, '');
}

/** For each of a level's materials or animations, its counterpart in the main asset: by name, else by index. */
export function matchNames<Item extends Named>(main: Item[], own: Item[]): (Match<Item> | undefined)[] {
  const matches: (Match<Item> | undefined)[] = own.map(() => undefined);
  const free = new Set(main);
  const take = (index: number, item: Item | undefined, isByIndex: boolean): void => {
    if (!matches[index] && item && free.delete(item)) matches[index] = { item, isByIndex };
  };
  // In the order of their numbers, so that Body.002 and Body.003 go to Body and Body.001.
  const byName = (a: Item, b: Item): number => Number(a.getName() > b.getName()) - Number(a.getName() < b.getName());
  const named = [...own.keys()].filter((index) => own[index].getName()).sort((a, b) => byName(own[a], own[b]));
  for (const keyOf of [(name: string): string => name, withoutCopyNumber]) {
    const candidates = groupBy([...free].sort(byName), (item) => keyOf(item.getName()));
    for (const index of named) {
      const namesakes = candidates.get(keyOf(own[index].getName())) ?? [];
      const isAtSameIndex = main[index]?.getName() === own[index].getName() && free.has(main[index]);
      take(index, isAtSameIndex ? main[index] : namesakes.find((item) => free.has(item)), false);
    }
  }
  own.forEach((_, index) => take(index, main[index], true));
  return matches;
}

/** The first of the main asset's that has this name, copy numbers aside, whether or not another has taken it. */
export function findNamesake<Item extends Named>(main: Item[], item: Item): Item | undefined {
  const name = withoutCopyNumber(item.getName());
  return name ? main.find((other) => withoutCopyNumber(other.getName()) === name) : undefined;
}

/** Two that both lack a name have nothing but their index to go by, so that is only a note. */
export function reportIndexMatch(kind: 'material' | 'animation', own: Named, main: Named, index: number): Finding {
  const [from, to] = [own, main].map((item) => placeName(kind, item.getName(), index));
  return {
    code: 'MATCHED_BY_INDEX',
    severity: own.getName() && main.getName() ? 'warning' : 'info',
    message: `${from} has no namesake in the main asset, and was matched by its index to ${to}`,
    remedy: `give the ${kind} one name in both files`,
  };
}
