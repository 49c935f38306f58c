import { createHash } from 'node:crypto';
import { badOption } from '../pipeline/option-values.js';

/** Whether an asset belongs to share `i/n`. It goes by the asset's name alone, so a new file moves no other. */
export function shardFilter(shard: string | undefined): (key: string) => boolean {
  if (shard === undefined) return () => true;
  const [index, count] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [0, 0];
  if (index < 1 || index > count) {
    throw badOption(`-shard takes i/n with i from 1 to n, such as 1/4, not ${JSON.stringify(shard)}.`);
  }
  return (key) => createHash('sha256').update(key.normalize('NFC')).digest().readUInt32BE() % count === index - 1;
}
