import type { RowLink, RowSpace, RowTable } from './model.js';
import type { RowArray } from './row-array.js';
import type { RowSet } from './row-set.js';

/** A link in reverse, as lists: each parent's first child, and each child's next sibling. */
interface ChildLists {
  child: RowTable;
  offset: number;
  firstChild: RowArray;
  nextSibling: RowArray;
}

/** Follows keys from parents to children, in time that grows with the rows found and not with the dump. */
export class Dependents {
  private readonly childLists = new Map<RowLink, ChildLists | undefined>();
  private readonly byParent: (ChildLists[] | undefined)[] = [];
  private readonly stack: RowArray;

  /** `follows` picks the links to go down, and the rows in `apart` depend on nothing. */
  constructor(
    private readonly space: RowSpace,
    private readonly follows: (link: RowLink) => boolean,
    private readonly apart?: RowSet,
  ) {
    this.stack = space.newArray();
  }

  /** Adds a row to a set, with all the rows that depend on it through any chain of keys. */
  spread(row: number, into: RowSet): void {
    const { stack } = this;
    if (!into.add(row)) return;
    for (let parent = row; ; parent = stack.pop()) {
      for (const { child, offset, firstChild, nextSibling } of this.childListsOf(this.space.tableOf(parent))) {
        for (let each = firstChild.get(parent - offset); each !== 0; each = nextSibling.get(each - child.first)) {
          if (into.add(each)) stack.push(each);
        }
      }
      if (stack.length === 0) return;
    }
  }

  private childListsOf(parent: RowTable): ChildLists[] {
    this.byParent[parent.index] ??= parent.referrers.filter(this.follows).flatMap((link) => {
      if (!this.childLists.has(link)) this.childLists.set(link, this.reverse(link));
      return this.childLists.get(link) ?? [];
    });
    return this.byParent[parent.index]!;
  }

  /** Returns undefined if no row depends on the link. */
  private reverse(link: RowLink): ChildLists | undefined {
    const { child } = link;
    const offset = Math.min(...link.parents.map((parent) => parent.first));
    const lists = { child, offset, firstChild: this.space.newArray(), nextSibling: this.space.newArray() };
    let isUsed = false;
    for (let row = child.first; row < child.end; row++) {
      const parent = this.apart?.has(row) ? 0 : link.parentOf(row);
      if (parent <= 0) continue;
      lists.nextSibling.set(row - child.first, lists.firstChild.get(parent - offset));
      lists.firstChild.set(parent - offset, row);
      isUsed = true;
    }
    return isUsed ? lists : undefined;
  }
}
