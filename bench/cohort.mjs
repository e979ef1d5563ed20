import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import {
  buildIndexes,
  computeMutationParents,
  NODE_IS_SAMPLE,
  saveTables,
  sortTables,
  TableCollection,
} from "slimbridge/tskit";

// A cohort from the sequentially Markov coalescent, so that the benchmark needs no other simulator.

const POPULATION = 20_000; // haplosomes
const MUTATION_RATE = 1.29e-8;
const RECOMBINATION_RATE = 1e-8;

/** One tree that changes along the chromosome, recording each edge when it ends. */
class MovingTree {
  position = 0;

  constructor(tables, leaves, random) {
    Object.assign(this, { tables, leaves, random });
    const size = 2 * leaves - 1;
    this.parent = new Int32Array(size).fill(-1);
    this.time = new Float64Array(size);
    this.since = new Float64Array(size);
    this.node = Int32Array.from({ length: size }, (_, slot) => slot);
    const roots = [...Array(leaves).keys()];
    for (let slot = leaves, time = 0; slot < size; slot++) {
      time += this.wait((roots.length * (roots.length - 1)) / 2 / POPULATION);
      this.place(slot, time);
      for (let child = 0; child < 2; child++)
        this.parent[roots.splice(this.below(roots.length), 1)[0]] = slot;
      roots.push(slot);
    }
    this.measure();
  }

  wait = (rate) => -Math.log(1 - this.random()) / rate;
  below = (count) => Math.floor(this.random() * count);

  place(slot, time) {
    this.time[slot] = time;
    this.node[slot] = this.tables.nodes.add(0, time, 0);
  }

  top(slot) {
    return this.parent[slot] < 0 ? Number.POSITIVE_INFINITY : this.time[this.parent[slot]];
  }

  measure() {
    this.length = 0;
    for (let slot = 0; slot < this.time.length; slot++)
      if (this.parent[slot] >= 0) this.length += this.top(slot) - this.time[slot];
  }

  /** A branch and a time, uniform over the tree. */
  point() {
    let rest = this.random() * this.length;
    for (let slot = 0; ; slot = (slot + 1) % this.time.length) {
      if (this.parent[slot] < 0) continue;
      if (rest < this.top(slot) - this.time[slot]) return [slot, this.time[slot] + rest];
      rest -= this.top(slot) - this.time[slot];
    }
  }

  attach(slot, parent) {
    const [old, since] = [this.parent[slot], this.since[slot]];
    if (old >= 0 && since < this.position)
      this.tables.edges.add(since, this.position, this.node[old], this.node[slot]);
    this.parent[slot] = parent;
    this.since[slot] = this.position;
  }

  /** Cuts a branch, and lets its lineage coalesce anew with the rest of the tree. */
  recombine() {
    const [cut, cutTime] = this.point();
    const joint = this.parent[cut];
    const sibling = this.parent.findIndex((parent, slot) => parent === joint && slot !== cut);
    this.attach(sibling, this.parent[joint]);
    this.attach(cut, -1);
    this.attach(joint, -1);
    // Each branch offers a time at which to join it, and the earliest wins.
    let [host, time] = [-1, Number.POSITIVE_INFINITY];
    for (let slot = 0; slot < this.time.length; slot++) {
      const from = Math.max(cutTime, this.time[slot]);
      if (slot === cut || slot === joint || from >= Math.min(time, this.top(slot))) continue;
      const offer = from + this.wait(1 / POPULATION);
      if (offer < Math.min(time, this.top(slot))) [host, time] = [slot, offer];
    }
    this.place(joint, time);
    this.attach(joint, this.parent[host]);
    this.attach(host, joint);
    this.attach(cut, joint);
    this.measure();
  }
}

export async function makeCohort(path, { individuals, length }) {
  const generator = xoroshiro128plus(2024);
  generator.jump();
  const tables = new TableCollection(length);
  tables.populations.add();
  for (let i = 0; i < 2 * individuals; i++)
    tables.nodes.add(NODE_IS_SAMPLE, 0, 0, i % 2 === 0 ? tables.individuals.add() : i >> 1);
  const tree = new MovingTree(tables, 2 * individuals, () => uniformFloat64(generator));
  const rate = MUTATION_RATE + RECOMBINATION_RATE;
  for (;;) {
    tree.position = Math.min(length, tree.position + Math.ceil(tree.wait(rate * tree.length)));
    if (tree.position === length) break;
    if (tree.random() * rate < RECOMBINATION_RATE) tree.recombine();
    else {
      const [[slot, time], base] = [tree.point(), tree.below(4)];
      const site = tables.sites.add(tree.position, "ACGT"[base]);
      tables.mutations.add(site, tree.node[slot], "ACGT"[(base + 1 + tree.below(3)) % 4], time);
    }
  }
  for (const slot of tree.parent.keys()) tree.attach(slot, -1);
  sortTables(tables);
  buildIndexes(tables);
  computeMutationParents(tables);
  await saveTables(tables, path);
}
