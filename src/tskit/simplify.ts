import { UnsupportedError } from "../model/errors.js";
import { checkValues } from "./check-values.js";
import { newRowNumbers, renumber, rowsWhere } from "./columns.js";
import { checkSamples } from "./genotypes.js";
import { checkEdgeOrder } from "./integrity.js";
import { Simplifier } from "./simplifier.js";
import { keepMutations, keepSites, sortEdges } from "./sort.js";
import { NODE_IS_SAMPLE, type TableCollection } from "./tables.js";

/** As in tskit. The `keep` options are off by default, and the others on. */
export interface SimplifyOptions {
  /** Keep the roots of the input trees, as recapitation needs. */
  keepInputRoots?: boolean;
  /** Keep ancestors that have only one child. */
  keepUnary?: boolean;
  /** Keep those of them that belong to an individual. */
  keepUnaryInIndividuals?: boolean;
  /** Each `filter` drops the rows that nothing refers to any more, and renumbers the rest. */
  filterNodes?: boolean;
  filterSites?: boolean;
  filterIndividuals?: boolean;
  filterPopulations?: boolean;
  /** Make the given samples the only nodes that are flagged as samples. */
  updateSampleFlags?: boolean;
}

function referencedRows(ids: Int32Array, count: number): Int32Array {
  const referenced = new Uint8Array(count);
  for (let i = 0; i < ids.length; i++) if (ids[i] >= 0) referenced[ids[i]] = 1;
  return rowsWhere(count, (row) => referenced[row] === 1);
}

function moveMutations({ mutations, sites: { position } }: TableCollection, simplifier: Simplifier): void {
  const { node, site } = mutations;
  for (let row = 0; row < node.length; row++)
    node[row] = simplifier.mutationNode(node[row], position[site[row]]);
  keepMutations(
    mutations,
    rowsWhere(node.length, (row) => node[row] >= 0),
  );
}

function filterRows(tables: TableCollection, options: SimplifyOptions): void {
  const { filterSites = true, filterIndividuals = true, filterPopulations = true } = options;
  const { nodes, individuals, populations } = tables;
  if (filterSites) keepSites(tables, referencedRows(tables.mutations.site, tables.sites.length));
  if (filterPopulations) {
    const rows = referencedRows(nodes.population, populations.length);
    renumber(nodes.population, newRowNumbers(rows, populations.length));
    populations.keepRows(rows);
  }
  if (filterIndividuals) {
    const rows = referencedRows(nodes.individual, individuals.length);
    const newIds = newRowNumbers(rows, individuals.length);
    individuals.keepRows(rows);
    renumber(nodes.individual, newIds);
    renumber(individuals.parents.values, newIds);
  }
}

function flagSamples(flags: Uint32Array, samples: ArrayLike<number>): void {
  for (let node = 0; node < flags.length; node++) flags[node] &= ~NODE_IS_SAMPLE;
  for (let i = 0; i < samples.length; i++) flags[samples[i]] |= NODE_IS_SAMPLE;
}

/**
 * Reduces sorted tables, in place, to the history of `samples`, which become nodes 0, 1 and so on.
 * Returns the new id of each old node, or -1.
 */
export function simplify(
  tables: TableCollection,
  samples: ArrayLike<number> = tables.nodes.samples(),
  options: SimplifyOptions = {},
): Int32Array {
  const {
    keepUnary = false,
    keepUnaryInIndividuals = false,
    filterNodes = true,
    updateSampleFlags = true,
  } = options;
  const { nodes } = tables;
  if (tables.migrations.length > 0 || tables.edges.metadata.values.length > 0) {
    throw new UnsupportedError("tables with migrations or edge metadata cannot be simplified", {
      remedy: "Remove those first.",
    });
  }
  checkValues(tables);
  checkEdgeOrder(tables);
  checkSamples(samples, nodes.length);
  const simplifier = new Simplifier(tables, samples, filterNodes);
  const { individual } = nodes;
  simplifier.run((node) => keepUnary || (keepUnaryInIndividuals && individual[node] >= 0));
  const youngestRoot = options.keepInputRoots ? simplifier.addInputRoots() : Infinity;

  moveMutations(tables, simplifier);
  if (updateSampleFlags) flagSamples(nodes.flags, samples);
  nodes.keepRows(simplifier.keptNodes);
  const { left, right, parent, child, metadata } = simplifier.edges;
  tables.edges.setColumns(left.length, { left, right, parent, child, metadata });
  tables.indexes = undefined;
  const { time } = nodes;
  const firstUnsorted = parent.findIndex((node) => time[node] >= youngestRoot);
  if (firstUnsorted >= 0) sortEdges(tables, firstUnsorted);
  filterRows(tables, options);
  return simplifier.nodeMap;
}
