export {
  type BaggedClassifier,
  baggedClassifier,
  type BaggingOptions,
  classifier,
  type ClassifierOptions,
} from "./classifier.ts";
export { type ClusterOptions, labelledClusters } from "./clusters.ts";
export { labelledBins, type LabelledPoints, type LabelledRows } from "./labelled.ts";
export type { Classifier } from "./model.ts";
