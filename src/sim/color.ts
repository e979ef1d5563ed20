import { formatColor, parseColor } from "./space/colors.js";

/** `#RRGGBB`, or empty for none. */
export const normalColor = (color: string): string =>
  color === "" ? "" : formatColor(parseColor("color", color));
