import { createCipheriv } from 'node:crypto';

/** Seeded bytes that nothing compresses. */
export function noise(length, seed) {
  return createCipheriv('aes-128-ctr', Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length));
}
