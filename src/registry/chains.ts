export const END_OF_CHAIN = -1;

/** A hash table that leads from a 32-bit key to a chain of items that may have it. The last added comes first. */
export class Chains {
  private readonly heads: Int32Array;
  private readonly links: Int32Array;

  constructor(items: number) {
    this.heads = new Int32Array(2 ** Math.ceil(Math.log2(items + 1))).fill(END_OF_CHAIN);
    this.links = new Int32Array(items);
  }

  add(key: number, item: number): void {
    const bucket = key & (this.heads.length - 1);
    this.links[item] = this.heads[bucket];
    this.heads[bucket] = item;
  }

  first(key: number): number {
    return this.heads[key & (this.heads.length - 1)];
  }

  next(item: number): number {
    return this.links[item];
  }
}
