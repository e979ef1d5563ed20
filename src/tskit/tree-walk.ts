import { tableFault } from "./check-values.js";
import { buildIndexes } from "./sort.js";
import type { TableCollection } from "./tables.js";

/** Moves through the trees from left to right, keeping each node's parent. */
export class TreeWalk {
  /** For each node; -1 for none. */
  readonly parent: Int32Array;
  /** The current tree covers `left` up to but not including `right`. */
  left = 0;
  right = 0;
  private entered = 0;
  private removed = 0;
  private readonly insertion: Int32Array;
  private readonly removal: Int32Array;
  private readonly edges: { left: Float64Array; right: Float64Array; parent: Int32Array; child: Int32Array };
  private readonly sequenceLength: number;

  constructor(tables: TableCollection) {
    const { insertion, removal } = tables.indexes ?? buildIndexes(tables);
    const { left, right, parent, child } = tables.edges;
    this.insertion = insertion;
    this.removal = removal;
    this.edges = { left, right, parent, child };
    this.sequenceLength = tables.sequenceLength;
    this.parent = new Int32Array(tables.nodes.length).fill(-1);
  }

  /** @internal Steps to the next tree, or returns false after the last. */
  next(): boolean {
    const { insertion, removal, edges, sequenceLength } = this;
    if (this.right >= sequenceLength) return false;
    this.left = this.right;
    this.removeEdges();
    this.insertEdges();
    this.right = Math.min(
      this.entered < insertion.length ? edges.left[insertion[this.entered]] : sequenceLength,
      this.removed < removal.length ? edges.right[removal[this.removed]] : sequenceLength,
    );
    return true;
  }

  /** @internal Steps on to the tree that covers `position`, or to the last. */
  advanceTo(position: number): void {
    while (this.right <= position && this.next());
  }

  protected attach(child: number, parent: number): void {
    this.parent[child] = parent;
  }

  protected detach(child: number, _parent: number): void {
    this.parent[child] = -1;
  }

  private removeEdges(): void {
    const { removal, left: x } = this;
    const { right, parent, child } = this.edges;
    for (; this.removed < removal.length && right[removal[this.removed]] <= x; this.removed++)
      this.detach(child[removal[this.removed]], parent[removal[this.removed]]);
  }

  private insertEdges(): void {
    const { insertion, left: x } = this;
    const { left, parent, child } = this.edges;
    for (; this.entered < insertion.length && left[insertion[this.entered]] <= x; this.entered++) {
      const edge = insertion[this.entered];
      if (this.parent[child[edge]] >= 0)
        throw tableFault("edges", edge, `node ${child[edge]} has two parents at position ${x}`);
      this.attach(child[edge], parent[edge]);
    }
  }
}
