export type { Outcome } from "./render/job-context.js";
