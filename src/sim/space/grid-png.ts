import type { DecodedPng } from "fast-png";
import { startsWith, viewOf } from "../../io/chunks.js";
import { InputError, UnsupportedError } from "../../model/errors.js";
import { checkLimit } from "../../model/limits.js";
import { checkChoice } from "../checks.js";
import { type Grid, MAX_GRID_VALUES } from "./grid.js";

const CHANNELS = ["red", "green", "blue", "alpha"] as const;
export type Channel = (typeof CHANNELS)[number];

const HEADER_BYTES = 33;
/** Deflate cannot pack more than this many bytes into one. */
const BEST_COMPRESSION = 1032;

export const isPng = (head: Uint8Array): boolean => startsWith(head, "\x89PNG");

const damaged = (file: string, cause?: unknown) =>
  new InputError("the PNG is damaged or truncated", {
    place: { file },
    remedy: "Save or copy it again.",
    cause,
  });

/** The decoder allocates whatever the header declares, and misreads interlaced pixels of under a byte. */
function checkHeader(bytes: Uint8Array, file: string): void {
  if (bytes.length < HEADER_BYTES || !startsWith(bytes.subarray(12), "IHDR")) throw damaged(file);
  const [width, height] = [16, 20].map((at) => viewOf(bytes).getUint32(at));
  const [depth, interlaced] = [bytes[24], bytes[28]];
  if ((width * height * depth) / 8 > BEST_COMPRESSION * bytes.length) throw damaged(file);
  checkLimit("the number of pixels", width * height, MAX_GRID_VALUES, { file });
  const refuse = (problem: string, remedy: string) =>
    new UnsupportedError(problem, { place: { file }, remedy });
  if (width < 2 || height < 2)
    throw refuse(`the image is ${width} by ${height} pixels`, "A map needs at least 2 by 2.");
  if (interlaced && depth < 8)
    throw refuse(`the image is interlaced, with ${depth}-bit pixels`, "Save it without interlacing.");
}

/** Gives one channel of a pixel, from 0 to 1; NaN for a colour that the palette lacks. */
function channelReader({ data, width, depth, channels, palette, transparency }: DecodedPng) {
  const full = 2 ** depth - 1;
  const rowBytes = Math.ceil((width * depth) / 8);
  const sample = (x: number, y: number, i: number) =>
    depth < 8
      ? (data[y * rowBytes + ((x * depth) >> 3)] >> (8 - depth - ((x * depth) & 7))) & full
      : data[(y * width + x) * channels + i];
  return (x: number, y: number, channel: number): number => {
    if (palette && channels === 1) {
      const color = palette[sample(x, y, 0)];
      return color ? (color[channel] ?? 255) / 255 : Number.NaN;
    }
    if (channel < 3) return sample(x, y, channels < 3 ? 0 : channel) / full;
    if (channels % 2 === 0) return sample(x, y, channels - 1) / full;
    return transparency?.every((level, i) => level === sample(x, y, i)) ? 0 : 1;
  };
}

/** One value from 0 to 1 for each pixel. Without `channel`, the image must be gray. */
export async function gridFromPng(file: string, bytes: Uint8Array, channel?: Channel): Promise<Grid> {
  const chosen = channel === undefined ? 0 : CHANNELS.indexOf(checkChoice("channel", channel, CHANNELS));
  checkHeader(bytes, file);
  const { decode } = await import("fast-png");
  let image: DecodedPng;
  try {
    image = decode(bytes, { checkCrc: true });
  } catch (error) {
    throw damaged(file, error);
  }
  const { width, height } = image;
  const read = channelReader(image);
  const values = new Float64Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const value = read(x, y, chosen);
      if (Number.isNaN(value)) throw damaged(file);
      if (channel === undefined && (read(x, y, 1) !== value || read(x, y, 2) !== value)) {
        throw new UnsupportedError("the image is in colour", {
          place: { file, item: `pixel ${x}, ${y}` },
          remedy: 'Give the option channel ("red", "green", "blue" or "alpha"), or save it in gray.',
        });
      }
      values[(height - 1 - y) * width + x] = value;
    }
  }
  return { size: [width, height], values };
}
