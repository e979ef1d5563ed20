import { checkValues, SORT_REMEDY, tableFault } from "./check-values.js";
import { buildIndexes } from "./sort.js";
import type { TableCollection } from "./tables.js";
import { TreeWalk } from "./tree-walk.js";

export function checkEdgeOrder({ edges, nodes }: TableCollection): void {
  const { parent, child, left } = edges;
  const { time } = nodes;
  const finished = new Uint8Array(nodes.length);
  for (let row = 1; row < parent.length; row++) {
    const before = row - 1;
    let inOrder: boolean;
    if (parent[row] === parent[before]) {
      inOrder = child[row] === child[before] ? left[row] > left[before] : child[row] > child[before];
    } else {
      finished[parent[before]] = 1;
      inOrder = time[parent[row]] >= time[parent[before]] && !finished[parent[row]];
    }
    if (!inOrder) throw tableFault("edges", row, "the edge is out of order or repeated", SORT_REMEDY);
  }
}

function checkRowOrder({
  sites: { position },
  mutations: { site, time },
  migrations,
}: TableCollection): void {
  for (let row = 1; row < position.length; row++) {
    if (position[row] > position[row - 1]) continue;
    const remedy = "Sort the tables, deduplicate the sites and save them again.";
    throw tableFault("sites", row, `position ${position[row]} follows ${position[row - 1]}`, remedy);
  }
  for (let row = 1; row < site.length; row++) {
    if (site[row] > site[row - 1]) continue;
    if (site[row] < site[row - 1] || time[row] > time[row - 1])
      throw tableFault("mutations", row, "the mutation is out of order", SORT_REMEDY);
    if (Number.isNaN(time[row]) !== Number.isNaN(time[row - 1]))
      throw tableFault("mutations", row, `site ${site[row]} mixes known and unknown times`);
  }
  const late = migrations.time.findIndex((age, row, ages) => age < ages[row - 1]);
  if (late >= 0) throw tableFault("migrations", late, "the migration is out of order", SORT_REMEDY);
}

function checkIndex(name: string, order: Int32Array, coordinate: Float64Array): void {
  const seen = new Uint8Array(coordinate.length);
  for (let i = 0; i < Math.max(order.length, seen.length); i++) {
    if (seen[order[i]] !== 0 || (i > 0 && coordinate[order[i]] < coordinate[order[i - 1]]))
      throw tableFault(
        `edge ${name} index`,
        i,
        "the index does not fit the edges",
        "Build the indexes anew.",
      );
    seen[order[i]] = 1;
  }
}

/** Sets the parents of the mutations from `first` up to `end`, which share a site. `lastOn` is all -1. */
function findSiteParents(
  above: Int32Array,
  node: Int32Array,
  first: number,
  end: number,
  lastOn: Int32Array,
  parents: Int32Array,
): void {
  for (let row = first; row < end; row++) {
    parents[row] = lastOn[node[row]];
    lastOn[node[row]] = row;
  }
  for (let row = first; row < end; row++) {
    for (let u = above[node[row]]; parents[row] < 0 && u >= 0; u = above[u]) parents[row] = lastOn[u];
    if (parents[row] > row)
      throw tableFault(
        "mutations",
        row,
        `the mutation precedes its parent, row ${parents[row]}`,
        SORT_REMEDY,
      );
  }
  for (let row = first; row < end; row++) lastOn[node[row]] = -1;
}

/** Walks all trees, which checks them, and gives each mutation's true parent. */
function findMutationParents(tables: TableCollection): Int32Array {
  const { site, node, time } = tables.mutations;
  const { position } = tables.sites;
  const nodeTime = tables.nodes.time;
  const walk = new TreeWalk(tables);
  const parents = new Int32Array(site.length).fill(-1);
  const lastOn = new Int32Array(nodeTime.length).fill(-1);
  for (let first = 0, end = 0; first < site.length; first = end) {
    walk.advanceTo(position[site[first]]);
    for (; end < site.length && site[end] === site[first]; end++) {
      const above = walk.parent[node[end]];
      if (above >= 0 && time[end] >= nodeTime[above])
        throw tableFault(
          "mutations",
          end,
          `the mutation is not younger than node ${above}, which is above it`,
        );
    }
    if (end - first > 1) findSiteParents(walk.parent, node, first, end, lastOn, parents);
  }
  walk.advanceTo(tables.sequenceLength);
  return parents;
}

/** Checks every rule but that for the mutations' parent column, and gives what that column should hold. */
export function checkTrees(tables: TableCollection): Int32Array {
  checkValues(tables);
  checkEdgeOrder(tables);
  checkRowOrder(tables);
  const { insertion, removal } = tables.indexes ?? buildIndexes(tables);
  checkIndex("insertion", insertion, tables.edges.left);
  checkIndex("removal", removal, tables.edges.right);
  return findMutationParents(tables);
}

/** Fills in the parent of each mutation. The tables must be sorted and otherwise valid. */
export function computeMutationParents(tables: TableCollection): void {
  tables.mutations.parent.fill(-1);
  tables.mutations.parent.set(checkTrees(tables));
}

/** Throws an `InputError` unless the tables make a valid tree sequence. Builds the indexes if there are none. */
export function checkIntegrity(tables: TableCollection): void {
  const expected = checkTrees(tables);
  const { parent } = tables.mutations;
  for (let row = 0; row < parent.length; row++) {
    if (parent[row] === expected[row]) continue;
    const problem = `the parent is ${parent[row]}, but the trees make it ${expected[row]}`;
    throw tableFault("mutations", row, problem, "Compute the mutation parents and save the tables again.");
  }
}
