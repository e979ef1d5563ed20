import { crc32, deflateRawSync } from "node:zlib";
import { concatBytes, viewOf } from "./chunks.js";
import { BGZF_END } from "./gunzip.js";
import { Kernels } from "./kernels.js";

/** The most that bgzip puts in a block, so that even data that does not shrink fits in 64 KiB. */
export const BLOCK_BYTES = 0xff00;
const HEAD_BYTES = 18;
const TAIL_BYTES = 8;

let kernels: Kernels | undefined;

/** Whether most bytes repeat those four back, as columns of plain calls do. A sample decides. */
function isMostlyCalls(data: Uint8Array): boolean {
  let balance = 0;
  for (let at = 4; at < data.length; at += 251) balance += data[at] === data[at - 4] ? 1 : -2;
  return balance > 16;
}

/** The result may be valid only until the next call. */
function deflate(data: Uint8Array): Uint8Array {
  if (isMostlyCalls(data)) {
    kernels ??= new Kernels();
    const { exports, bytes: memory } = kernels;
    memory.set(data, exports.INPUT.value);
    const size = exports.deflate(data.length);
    if (size < data.length) return memory.subarray(exports.OUTPUT.value, exports.OUTPUT.value + size);
  }
  return deflateRawSync(data, { level: 4 });
}

function packBlock(data: Uint8Array): Uint8Array {
  const packed = deflate(data);
  const block = new Uint8Array(HEAD_BYTES + packed.length + TAIL_BYTES);
  block.set(BGZF_END.subarray(0, HEAD_BYTES));
  block.set(packed, HEAD_BYTES);
  const view = viewOf(block);
  view.setUint16(HEAD_BYTES - 2, block.length - 1, true);
  view.setUint32(block.length - TAIL_BYTES, crc32(data), true);
  view.setUint32(block.length - 4, data.length, true);
  return block;
}

export function packBlocks(bytes: Uint8Array): Uint8Array {
  const blocks: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES)
    blocks.push(packBlock(bytes.subarray(at, at + BLOCK_BYTES)));
  return concatBytes(blocks);
}
