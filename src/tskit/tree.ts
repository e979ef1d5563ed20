import { checkTrees } from "./integrity.js";
import { NODE_IS_SAMPLE, type TableCollection } from "./tables.js";
import { TreeWalk } from "./tree-walk.js";

/** The tree at one stretch of the sequence. */
export class Tree extends TreeWalk {
  protected readonly firstChild: Int32Array;
  protected readonly nextSibling: Int32Array;
  private readonly previousSibling: Int32Array;
  private readonly flags: Uint32Array;

  /** @internal */
  constructor(tables: TableCollection) {
    super(tables);
    this.firstChild = this.parent.slice();
    this.nextSibling = this.parent.slice();
    this.previousSibling = this.parent.slice();
    this.flags = tables.nodes.flags;
  }

  /** In ascending order. */
  children(node: number): number[] {
    const children: number[] = [];
    for (let u = this.firstChild[node]; u >= 0; u = this.nextSibling[u]) children.push(u);
    return children.sort((a, b) => a - b);
  }

  /** The samples at or below a node, in ascending order. */
  samples(node: number): number[] {
    const below = [node];
    for (const above of below)
      for (let u = this.firstChild[above]; u >= 0; u = this.nextSibling[u]) below.push(u);
    return below.filter((u) => this.flags[u] & NODE_IS_SAMPLE).sort((a, b) => a - b);
  }

  /** The nodes without a parent that are samples or have samples below them, in ascending order. */
  roots(): number[] {
    const reached = new Set<number>();
    this.flags.forEach((flags, node) => {
      if (flags & NODE_IS_SAMPLE)
        for (let u = node; u >= 0 && !reached.has(u); u = this.parent[u]) reached.add(u);
    });
    return [...reached].filter((u) => this.parent[u] < 0).sort((a, b) => a - b);
  }

  protected override attach(child: number, parent: number): void {
    const next = this.firstChild[parent];
    this.parent[child] = parent;
    this.firstChild[parent] = child;
    this.nextSibling[child] = next;
    this.previousSibling[child] = -1;
    if (next >= 0) this.previousSibling[next] = child;
  }

  protected override detach(child: number, parent: number): void {
    const previous = this.previousSibling[child];
    const next = this.nextSibling[child];
    this.parent[child] = -1;
    if (previous >= 0) this.nextSibling[previous] = next;
    else this.firstChild[parent] = next;
    if (next >= 0) this.previousSibling[next] = previous;
  }
}

/** Each tree from left to right. It is one object, changed in place at each step. */
export function* trees(tables: TableCollection): Generator<Tree, void> {
  checkTrees(tables);
  const tree = new Tree(tables);
  while (tree.next()) yield tree;
}
