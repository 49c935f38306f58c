/** A typed array that grows. A scan has too many numbers to keep them as plain arrays of doubles. */
export class NumberList<Items extends Float32Array | Float64Array | Int32Array> {
  length = 0;
  items: Items;

  constructor(readonly Type: new (length: number) => Items) {
    this.items = new Type(12);
  }

  push(value: number): void {
    if (this.length === this.items.length) this.#grow();
    this.items[this.length++] = value;
  }

  push3(first: number, second: number, third: number): void {
    if (this.length + 3 > this.items.length) this.#grow();
    const { items, length } = this;
    items[length] = first;
    items[length + 1] = second;
    items[length + 2] = third;
    this.length += 3;
  }

  /** The numbers so far, not copied. */
  view(): Items {
    return this.items.subarray(0, this.length) as Items;
  }

  #grow(): void {
    const larger = new this.Type(this.items.length * 2);
    larger.set(this.items);
    this.items = larger;
  }
}
