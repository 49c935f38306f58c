/** Memory from here on is the caller's to lay out. */
export function heapBase(): usize {
  return (__heap_base + 15) & ~15;
}
