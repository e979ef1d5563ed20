import { existsSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { convert, convertToBytes, UsageError } from "../../src/index.js";
import { fixture, scratch, slimbridge } from "../support/files.js";
import { asVcf, bytes, carriers, makeVcf } from "../support/vcf.js";

const cases = JSON.parse(readFileSync(fixture("inputs/expected.json"), "utf8"));

test.each(cases)("the command on $file $args", async ({ file, args = [], sites, warns = [], refuses }) => {
  const output = scratch()("out.txt");
  const { status, stderr } = slimbridge(["convert", "-", output, ...args], {
    input: readFileSync(fixture("inputs", file)),
  });
  expect(status, stderr).toBe(refuses ? 1 : 0);
  for (const pattern of refuses ?? warns) expect(stderr).toMatch(new RegExp(pattern, "i"));
  if (refuses) expect(existsSync(output)).toBe(false);
  else expect(carriers(await asVcf(output)).sort()).toEqual(sites.toSorted());
});

test.each([
  ["BCF", gzipSync(bytes("BCF\x02\x02rest")), /BCF.*bcftools view FILE \| slimbridge convert -/],
  ["PLINK .bed", Uint8Array.of(0x6c, 0x1b, 1, 0xff), /PLINK \.bed.*plink2 --bfile/],
  ["PLINK .pgen", Uint8Array.of(0x6c, 0x1b, 0x10, 0), /\.pgen.*plink2 --pfile/],
  ["PLINK .ped", bytes("f1 i1 0 0 1 -9 A A G T\n"), /\.ped.*plink2 --pedmap/],
  ["PLINK .bim", bytes("1\trs1\t0\t100\tA\tG\n"), /\.bim.*plink2 --bfile/],
  ["xz", Buffer.from("\xfd7zXZ\0", "latin1"), /xz -dc/],
  ["VCF without its header", bytes("1\t5\t.\tA\tG\t.\t.\t.\tGT\t0|1\n"), /#CHROM/],
  ["a list of substitutions", bytes("#OUT: 3 3 F\nMutations:\n"), /no genotypes/],
  ["prose", bytes("Dear colleague,\n"), /not recognised.*"Dear colleague,"/],
])("%s is named as such, with the remedy", async (_, content, message) => {
  await expect(asVcf(content)).rejects.toThrow(message);
});

test("a misspelt option is refused, not ignored", async () => {
  await expect(asVcf(fixture("inputs/clean.vcf"), { "pass-only": true })).rejects.toThrow(
    /no option "pass-only"/,
  );
});

describe("a file with several dumps", () => {
  const [first, second] = ["1 5 A G 0|1", "1 7 A G 1|0"].map((row) => makeVcf([row]));
  const ms = "#OUT: 3 3 HM 2\n//\nsegsites: 1\npositions: 1.0\n1\n1\n";
  const console = `// Initial random seed:\n1\n\n#OUT: 1 1 HV 2\n${first}tick 2\n${ms}#OUT: 4 4 HV 2\n${second}done\n`;

  test("needs --replicate, and says how many there are", async () => {
    await expect(asVcf(first + second)).rejects.toThrow(/2 replicates.*--replicate/);
    await expect(asVcf(console, { replicate: 4 })).rejects.toThrow(/3 replicates/);
  });

  test("gives the one that is chosen, whatever the formats of those before it", async () => {
    expect(carriers(await asVcf(console, { replicate: 2, length: 9 }))).toEqual(["9 11"]);
    expect(carriers(await asVcf(console, { replicate: 3 }))).toEqual(["7 10"]);
  });

  test("gives each to its own file with --replicate all, or none if one is bad", async () => {
    const path = scratch();
    await expect(convert(bytes(console), path("bad{n}.bin"), { replicate: "all" })).rejects.toThrow(
      /--length/,
    );
    expect(existsSync(path("bad1.bin"))).toBe(false);
    await convert(bytes(console), path("run{n}.bin"), { replicate: "all", length: 9 });
    const found = await Promise.all([1, 2, 3].map(async (n) => carriers(await asVcf(path(`run${n}.bin`)))));
    expect(found).toEqual([["5 01"], ["9 11"], ["7 10"]]);
    await expect(convert(bytes(console), path("one.bin"), { replicate: "all" })).rejects.toThrow(UsageError);
  });
});

describe("input in chunks of any size", () => {
  async function* inChunks(content, size) {
    for (let at = 0; at < content.length; at += size) yield content.subarray(at, at + size);
  }
  const state = (name) => readFileSync(fixture("states/nonwf-spatial/5.2", name));
  const made = async (to) => (await convertToBytes(state("state.trees"), { to })).bytes;

  test.each([
    ...["vcf", "ms", "txt", "bin", "trees"].map((extension) => [
      extension,
      () => state(`state.${extension}`),
    ]),
    ...["vcf.gz", "tsz", "vcz.zip"].map((to) => [to, () => made(to)]),
    ["UTF-16", () => readFileSync(fixture("inputs/powershell.vcf"))],
  ])("gives one result for %s", async (_, read) => {
    const content = await read();
    const whole = await asVcf(content, { length: 50_000 });
    expect(whole.records.length).toBeGreaterThan(1);
    for (const size of [1, 7, 4099])
      expect(await asVcf(inChunks(content, size), { length: 50_000 })).toEqual(whole);
  });
});

test("a line longer than the chunks, across their edges, is read whole", async () => {
  const calls = (shift) =>
    Array.from({ length: 300_000 }, (_, i) => ((i + shift) % 1001 === 0 ? "1|0" : "0|0"));
  const text = makeVcf([0, 5].map((shift) => `1 ${shift + 1} A G ${calls(shift).join(" ")}`));
  const { records } = await asVcf(text);
  expect(records.map((record) => record.calls.join()).join() === [calls(0), calls(5)].join()).toBe(true);
});
