import { type Instance, type Kind } from "./instances.js";

/** A list of numbers that grows in a typed array, so that a million of them are no work for the garbage collector. */
export class Column<Values extends Float64Array | Int32Array> {
  length = 0;
  private room: Values;

  constructor(private readonly Type: new (length: number) => Values) {
    this.room = new Type(1024);
  }

  push(value: number): void {
    if (this.length === this.room.length) {
      const grown = new this.Type(4 * this.length);
      grown.set(this.room);
      this.room = grown;
    }
    this.room[this.length++] = value;
  }

  /** A view, which lasts until the next `push`. */
  get values(): Values {
    return this.room.subarray(0, this.length) as Values;
  }
}

/** The nodes or the elements of all instances, by index. */
export class Items {
  readonly tags: number[] = [];
  readonly owners: Instance[] = [];

  constructor(private readonly kind: Kind) {}

  add(instance: Instance, tag: number): number {
    instance.numbers[this.kind].set(tag, this.tags.length);
    this.owners.push(instance);
    return this.tags.push(tag) - 1;
  }

  /** Numbers restart in each instance. If any repeat, the nth instance's gain n times a power of ten. */
  makeDistinct(instances: readonly Instance[]): void {
    const { tags, owners, kind } = this;
    const users = instances.filter(({ numbers }) => numbers[kind].largest > 0);
    if (users.length < 2 || new Set(tags).size === tags.length) return;
    const stride = 10 ** String(users.reduce((most, { numbers }) => Math.max(most, numbers[kind].largest), 0)).length;
    const offsets = new Map(users.map((instance, n) => [instance, (n + 1) * stride]));
    owners.forEach((owner, i) => (tags[i] += offsets.get(owner) ?? 0));
  }
}
