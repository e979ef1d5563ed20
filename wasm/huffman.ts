// AssemblyScript. Prefix codes for deflate: RFC 1951, section 3.2.2.

const MOST_SYMBOLS = 286;

const symbols = new StaticArray<i32>(MOST_SYMBOLS);
const weight = new StaticArray<i32>(2 * MOST_SYMBOLS);
const parent = new StaticArray<i32>(2 * MOST_SYMBOLS);
const depth = new StaticArray<i32>(2 * MOST_SYMBOLS);
const nextCode = new StaticArray<i32>(17);

/** Builds a Huffman tree over the ascending weights of the first `leaves` nodes. Returns its height. */
function growTree(leaves: i32): i32 {
  const nodes = 2 * leaves - 1;
  let leaf = 0;
  let inner = leaves;
  for (let node = leaves; node < nodes; node++) {
    weight[node] = 0;
    for (let child = 0; child < 2; child++) {
      const lightest = leaf < leaves && (inner === node || weight[leaf] <= weight[inner]) ? leaf++ : inner++;
      weight[node] += weight[lightest];
      parent[lightest] = node;
    }
  }
  let height = 0;
  depth[nodes - 1] = 0;
  for (let node = nodes - 2; node >= 0; node--) {
    depth[node] = depth[parent[node]] + 1;
    height = max(height, depth[node]);
  }
  return height;
}

export class Code {
  counts: StaticArray<i32>;
  lengths: StaticArray<i32>;
  /** With their bits reversed, as the stream needs them. */
  bits: StaticArray<u32>;

  constructor(
    public size: i32,
    private longest: i32,
  ) {
    this.counts = new StaticArray<i32>(size);
    this.lengths = new StaticArray<i32>(size);
    this.bits = new StaticArray<u32>(size);
  }

  /** Makes the code from `counts`, and clears those. */
  build(): void {
    const leaves = this.sortUsedSymbols();
    // Halving evens out the weights, and so flattens the tree.
    while (growTree(leaves) > this.longest) for (let i = 0; i < leaves; i++) weight[i] = (weight[i] >> 1) + 1;
    this.counts.fill(0);
    this.lengths.fill(0);
    nextCode.fill(0);
    for (let i = 0; i < leaves; i++) {
      this.lengths[symbols[i]] = depth[i];
      nextCode[depth[i] + 1]++;
    }
    for (let length = 1; length < 16; length++)
      nextCode[length] = 2 * (nextCode[length - 1] + nextCode[length]);
    for (let symbol = 0; symbol < this.size; symbol++) {
      const length = this.lengths[symbol];
      const code = nextCode[length]++;
      let reversed = 0;
      for (let bit = 0; bit < length; bit++) reversed |= ((code >> bit) & 1) << (length - 1 - bit);
      this.bits[symbol] = reversed;
    }
  }

  private sortUsedSymbols(): i32 {
    let leaves = 0;
    for (let symbol = 0; symbol < this.size; symbol++) {
      const count = this.counts[symbol];
      // Inflaters want at least two codes, so the first two symbols always get one.
      if (count === 0 && symbol > 1) continue;
      let at = leaves++;
      for (; at > 0 && weight[at - 1] > count; at--) {
        weight[at] = weight[at - 1];
        symbols[at] = symbols[at - 1];
      }
      weight[at] = count;
      symbols[at] = symbol;
    }
    return leaves;
  }
}
