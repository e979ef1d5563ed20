import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { expect, test } from "vitest";
import { SlimbridgeError } from "../../src/model/errors.js";

const RUNS = Number(process.env.FUZZ_RUNS ?? 300);
const HUGE_TEXT = ["4294967296", "2147483647", "99999999999999999999", "-1", "1e308", "0", ""];
const HUGE_WORDS = [0x7fffffff, 0xffffffff, 0x80000000, 0x00ffffff, 0];
const PUNCTUATION = Buffer.from('\t\n\r ,;:.|/-="<>#0');

const DAMAGE = {
  cut: (bytes, at) => bytes.subarray(0, at),
  flip: (bytes, at, below) => bytes.fill(bytes[at] ^ (1 << below(8)), at, at + 1),
  punctuate: (bytes, at, below) => bytes.fill(PUNCTUATION[below(PUNCTUATION.length)], at, at + 1),
  remove: (bytes, at, below) => Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + 1 + below(40))]),
  repeat: (bytes, at, below) => Buffer.concat([bytes.subarray(0, at + 1 + below(80)), bytes.subarray(at)]),
  hugeWord(bytes, at, below) {
    const aligned = below(2) ? at & ~3 : at;
    if (aligned + 4 <= bytes.length) bytes.writeUInt32LE(HUGE_WORDS[below(HUGE_WORDS.length)], aligned);
    return bytes;
  },
  hugeNumber(bytes, at, below) {
    const rest = bytes.toString("latin1", at).replace(/\d+/, HUGE_TEXT[below(HUGE_TEXT.length)]);
    return Buffer.concat([bytes.subarray(0, at), Buffer.from(rest, "latin1")]);
  },
};

/**
 * Declares a test that gives `parse` damaged copies of the samples. It must succeed or throw one of our
 * errors. FUZZ_RUNS sets the number of inputs. `samples` is a list of byte arrays, or a function that gives one.
 */
export function fuzz(name, samples, parse) {
  test(`${name}: ${RUNS} damaged inputs give a result or a typed error`, {
    timeout: 60_000 + 100 * RUNS,
  }, async () => {
    const sound = typeof samples === "function" ? await samples() : samples;
    for (const bytes of sound) await parse(new Uint8Array(bytes));
    const generator = xoroshiro128plus(20_240_611);
    const below = (count) => uniformInt(generator, 0, count - 1);
    const kinds = Object.values(DAMAGE);
    let refused = 0;
    for (let run = 0; run < RUNS; run++) {
      let bytes = Buffer.from(sound[below(sound.length)]);
      for (let left = 1 + below(3); left > 0 && bytes.length > 0; left--) {
        bytes = kinds[below(kinds.length)](bytes, below(bytes.length), below);
      }
      try {
        await parse(new Uint8Array(bytes));
      } catch (error) {
        if (!(error instanceof SlimbridgeError))
          throw new Error(`input ${run} gave ${error.stack}`, { cause: error });
        refused++;
      }
    }
    expect(refused).toBeGreaterThan(0);
  });
}
