export { exportPopulation } from "./export.js";
export { loadPopulation } from "./load-population.js";
export { seedHaplosomes } from "./seed-haplosomes.js";
