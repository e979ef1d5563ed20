export type { KernelParameter } from "./dispersal.js";
export type { GridValues } from "./grid.js";
export type { Boundary } from "./habitat.js";
export type { InteractionOptions, InteractionType } from "./interaction-type.js";
export type { KernelType } from "./kernel.js";
export type { Dots, PictureOptions } from "./picture.js";
export type { InterpolationMethod } from "./refine.js";
export type { Spatiality } from "./region.js";
export type { InteractionCallback } from "./snapshot.js";
export {
  type MapOperand,
  type MapOptions,
  type ReadMapOptions,
  SpatialMap,
  type SpatialMapOptions,
} from "./spatial-map.js";
