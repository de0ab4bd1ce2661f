export { VariableCollector as Usage } from "./collector.js";
