/** Tags below this go in an array, however few they are; it also bounds what one large tag can make us allocate. */
const DENSE_TAGS = 1 << 20;

/** From the numbers in a user's file, which may have gaps of any size, to indices. */
export class Numbering {
  /** One more than the index, so that zero means none. */
  private dense = new Int32Array(64);
  private readonly sparse = new Map<number, number>();
  private count = 0;
  largest = 0;

  /** The index, or −1. */
  get(tag: number): number {
    const known = tag >= 0 && tag < this.dense.length ? this.dense[tag] : 0;
    return known > 0 ? known - 1 : (this.sparse.get(tag) ?? -1);
  }

  set(tag: number, index: number): void {
    this.largest = Math.max(this.largest, tag);
    if (tag < 0 || tag >= Math.max(DENSE_TAGS, 4 * ++this.count)) return void this.sparse.set(tag, index);
    if (tag >= this.dense.length) {
      const grown = new Int32Array(2 * tag);
      grown.set(this.dense);
      this.dense = grown;
    }
    this.dense[tag] = index + 1;
  }
}
