export { availableParallelism as availableCores } from "node:os";
