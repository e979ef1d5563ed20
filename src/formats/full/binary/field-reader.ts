import { BinaryReader } from "../../../io/binary-reader.js";
import type { Source } from "../../../io/source.js";
import type { FaultHandler, Reading } from "../reading.js";

export class FieldReader extends BinaryReader implements Reading {
  constructor(
    source: Source,
    readonly fault: FaultHandler,
  ) {
    super(source.chunks, source.name);
  }
}
