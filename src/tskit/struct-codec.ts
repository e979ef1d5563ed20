import { concatBytes } from "../io/chunks.js";
import { InputError, quote, UsageError } from "../model/errors.js";
import { isObject, type JsonObject } from "./json.js";
import { type Field, misfit, RowCursor, scalarField, schemaFault } from "./struct-scalars.js";

/** By `index`, then by name; the order of the schema's text does not count. */
function orderedProperties(schema: JsonObject): [string, JsonObject][] {
  const index = (property: JsonObject) => (typeof property.index === "number" ? property.index : 0);
  return Object.entries(isObject(schema.properties) ? schema.properties : {})
    .map(([name, property]): [string, JsonObject] => [name, isObject(property) ? property : {}])
    .sort(([a, first], [b, second]) => index(first) - index(second) || (a < b ? -1 : 1));
}

function objectField(schema: JsonObject): Field {
  const members = orderedProperties(schema).map(([name, property]) => ({
    name,
    fallback: property.default,
    field: fieldOf(property),
  }));
  return {
    size: members.reduce((sum, { field }) => sum + field.size, 0),
    read: (row) => Object.fromEntries(members.map(({ name, field }) => [name, field.read(row)])),
    write(value, parts) {
      if (!isObject(value)) throw misfit(value, "an object");
      for (const { name, fallback, field } of members) {
        const member = Object.hasOwn(value, name) ? value[name] : fallback;
        if (member === undefined) throw new UsageError(`the metadata lacks ${quote(name)}`);
        field.write(member, parts);
      }
    },
  };
}

function arrayField(schema: JsonObject): Field {
  const item = fieldOf(isObject(schema.items) ? schema.items : {});
  const { length: fixed, arrayLengthFormat = "L" } = schema;
  if (fixed !== undefined && !(typeof fixed === "number" && Number.isInteger(fixed) && fixed >= 0))
    throw schemaFault("has an array whose length is not a count");
  if (typeof arrayLengthFormat !== "string" || !/^[BHILQ]$/.test(arrayLengthFormat))
    throw schemaFault("has an arrayLengthFormat other than B, H, I, L or Q");
  const exhausts = schema.noLengthEncodingExhaustBuffer === true;
  const counter = fixed === undefined && !exhausts ? scalarField(arrayLengthFormat) : undefined;
  // Counting empty items as one byte keeps a small row from standing for a huge array.
  const itemSize = Math.max(1, item.size);
  return {
    size: counter?.size ?? (fixed ?? 0) * item.size,
    read(row) {
      const count = counter ? Number(counter.read(row)) : fixed;
      if (count !== undefined && count * itemSize > row.remaining)
        throw new InputError(`the metadata has ${row.remaining} bytes left for an array of ${count} items`);
      const items: unknown[] = [];
      const most = count ?? Math.floor(row.remaining / itemSize);
      while (items.length < most && (count !== undefined || row.remaining >= itemSize))
        items.push(item.read(row));
      return items;
    },
    write(value, parts) {
      if (!Array.isArray(value)) throw misfit(value, "an array");
      if (fixed !== undefined && value.length !== fixed) throw misfit(value, `an array of ${fixed} items`);
      counter?.write(value.length, parts);
      for (const member of value) item.write(member, parts);
    },
  };
}

function fieldOf(schema: JsonObject): Field {
  if (schema.type === "object") return objectField(schema);
  if (schema.type === "array") return arrayField(schema);
  return scalarField(schema.binaryFormat ?? (schema.type === "null" ? "0x" : undefined), schema);
}

export function structCodec(schema: JsonObject) {
  const field = objectField(schema);
  const mayBeNull = Array.isArray(schema.type) && schema.type.includes("null");
  return {
    decode: (bytes: Uint8Array): unknown =>
      mayBeNull && bytes.length === 0 ? null : field.read(new RowCursor(bytes)),
    encode(value: unknown): Uint8Array {
      const parts: Uint8Array[] = [];
      if (!mayBeNull || value !== null) field.write(value, parts);
      return concatBytes(parts);
    },
  };
}
