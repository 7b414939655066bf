import type { Detector } from '../event/detector.ts';

import type { Choice } from './hits/columns.ts';
import type { Progress } from './table/table.ts';

/** The experiment of any detector that is not built in. */
export const CUSTOM = 'custom';

export interface ReadOptions extends Choice {
  /** The built-in detectors by experiment. Of those that fit a file equally, the first is taken. */
  detectors: Record<string, Detector>;
  /** The user's own. */
  detector?: Detector;
  /** Factors for the hit errors of one layer by its name, or of all. */
  resolutionScales?: { factor: number; layer?: string }[];
  /** Set if a found detector is calibrated next. Its errors are then scaled after that. */
  willCalibrate?: boolean;
  /** Choices for tables with certain columns, by `signatureOf`. */
  remembered?: Record<string, Choice>;
  /** Of each stored table, so many events are passed over. */
  skipEvents?: number;
  /** False leaves cells and samples unused. */
  cells?: boolean;
  onProgress?: Progress;
}
