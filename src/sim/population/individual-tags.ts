import type { IndividualTags } from "../../model/header.js";
import { checkBoolean, fail, show, wasSet } from "../checks.js";
import { normalColor } from "../color.js";
import { Tagged } from "../tagged.js";

interface Extras {
  tagF?: number;
  tagL: (boolean | undefined)[];
  color: string;
  name?: string;
}

/** The properties of an individual that the simulation itself never reads. */
export class TaggedIndividual extends Tagged {
  private knownExtras: Extras | undefined = undefined;

  private get extras(): Extras {
    this.checkAlive();
    this.knownExtras ??= { tagL: new Array(5).fill(undefined), color: "" };
    return this.knownExtras;
  }

  /** The sample's name in the file that it came from. It is written again wherever a format has names. */
  get name(): string | undefined {
    return this.extras.name;
  }

  set name(value: string | undefined) {
    if (value !== undefined && typeof value !== "string") fail(`name must be text, not ${show(value)}`);
    this.extras.name = value;
  }

  get color(): string {
    return this.extras.color;
  }

  set color(value: string) {
    this.extras.color = normalColor(value);
  }

  get tagF(): number {
    return wasSet("tagF", this.extras.tagF);
  }

  set tagF(value: number) {
    if (typeof value !== "number") fail(`tagF must be a number, not ${show(value)}`);
    this.extras.tagF = value;
  }

  private flag(index: number): boolean {
    return wasSet(`tagL${index}`, this.extras.tagL[index]);
  }

  private setFlag(index: number, value: boolean): void {
    this.extras.tagL[index] = checkBoolean(`tagL${index}`, value);
  }

  get tagL0(): boolean {
    return this.flag(0);
  }

  set tagL0(value: boolean) {
    this.setFlag(0, value);
  }

  get tagL1(): boolean {
    return this.flag(1);
  }

  set tagL1(value: boolean) {
    this.setFlag(1, value);
  }

  get tagL2(): boolean {
    return this.flag(2);
  }

  set tagL2(value: boolean) {
    this.setFlag(2, value);
  }

  get tagL3(): boolean {
    return this.flag(3);
  }

  set tagL3(value: boolean) {
    this.setFlag(3, value);
  }

  get tagL4(): boolean {
    return this.flag(4);
  }

  set tagL4(value: boolean) {
    this.setFlag(4, value);
  }

  /** @internal As a Dataset holds them. */
  get savedTags(): IndividualTags | undefined {
    const { tagF, tagL } = this.extras;
    const tag = this.savedTag;
    const isBlank = [tag, tagF, ...tagL].every((value) => value === undefined);
    return isBlank ? undefined : { tag, tagF, tagL: [...tagL] };
  }

  /** @internal */
  set savedTags(tags: IndividualTags | undefined) {
    this.savedTag = tags?.tag;
    Object.assign(this.extras, { tagF: tags?.tagF, tagL: this.extras.tagL.map((_, i) => tags?.tagL[i]) });
  }
}
