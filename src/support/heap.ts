/** A binary heap that gives out its smallest item first. */
export class Heap<T> {
  private readonly items: T[] = [];

  constructor(private readonly keyOf: (item: T) => number) {}

  push(item: T): void {
    const { items, keyOf } = this;
    let at = items.length;
    for (; at > 0 && keyOf(items[(at - 1) >> 1]!) > keyOf(item); at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1]!;
    items[at] = item;
  }

  peek(): T | undefined {
    return this.items[0];
  }

  pop(): T | undefined {
    const { items, keyOf } = this;
    const smallest = items[0];
    const last = items.pop();
    if (last === undefined || items.length === 0) return smallest;
    let at = 0;
    for (let child = 1; child < items.length; child = at * 2 + 1) {
      if (child + 1 < items.length && keyOf(items[child + 1]!) < keyOf(items[child]!)) child++;
      if (keyOf(items[child]!) >= keyOf(last)) break;
      items[at] = items[child]!;
      at = child;
    }
    items[at] = last;
    return smallest;
  }
}
