import { UNSET_TAG } from "../model/mutations.js";
import { checkInteger, wasSet } from "./checks.js";

/** Anything that has SLiM's `tag`. */
export class Tagged {
  /** @internal A bigint when it came from a file, so that all 64 bits are saved again. */
  rawTag: number | bigint | undefined = undefined;

  /** A whole number for your own use. Reading it before it is set is an error. */
  get tag(): number {
    this.checkAlive();
    return Number(wasSet("tag", this.rawTag));
  }

  set tag(value: number) {
    this.checkAlive();
    this.rawTag = checkInteger("tag", value);
  }

  /** @internal As a Dataset holds it. */
  get savedTag(): bigint | undefined {
    return this.rawTag === undefined ? undefined : BigInt(this.rawTag);
  }

  /** @internal */
  set savedTag(value: bigint | undefined) {
    this.rawTag = value === UNSET_TAG ? undefined : value;
  }

  /** @internal Throws if the thing is no longer part of the simulation. */
  checkAlive(): void {}
}
