// What the generic layers ask of a kind of detector, and the families whose code is at hand.
import type { Checked, Warning } from '../analysis/checks/warning.ts';
import type { Drawing } from '../display/drawing.ts';
import type { Detector, Layer } from '../event/detector.ts';
import type { Hits } from '../event/event.ts';
import type { Vector } from '../event/units.ts';
import { aboutOf } from '../experiments/catalogue.ts';
import type { Simulator } from '../simulation/simulate.ts';

export interface Family {
  /** That of its folder. */
  name: string;
  /** For a family that is known by its layers, so that its detector files need name no chain. */
  unnamed?: { has(detector: Detector): boolean; experiment: string };
  /** The experiment for a detector file that names no chain, and can only be meant for this family. */
  chainOf?(detector: Detector): string | undefined;
  /** Why a detector from a file cannot be one of the family's, as "place: cause". */
  faultOf?(detector: Detector): string | undefined;
  /** Whether its stages cannot work with a field of 0. */
  needsField?(detector: Detector): boolean;
  /** Set where its hits are points all round the collisions, so that a region of interest can be cut from them. */
  hasRois?: boolean;
  placing?: Placing;
  /** Where some of its detectors have a raw readout. */
  samples?: Samples;
  simulate: Simulator;
  drawing: Drawing;
  judging?: Judging;
}

/** The points of any number of events, which are in no known detector. */
export interface Unplaced {
  /** x, y and z of each, in mm. */
  positions: number[];
  /** The points of each event, where there are several. */
  events?: Map<string, number[]>;
  errors?: Partial<Record<'error' | 'errorZ' | 'errorR', number[]>>;
}

export interface Learnt {
  detector: Detector;
  /** For each point an index into the layers, or −1. */
  layers: Int16Array;
  notes: string[];
}

interface Placing {
  /**
   * The detector of the points, if they are of this family's kind. It is asked before cylinders and discs are sought.
   * @param field in tesla, if the user gave it.
   */
  learn?(points: Unplaced, field?: number): Learnt | undefined;
  /** Whether points with no layer numbers are this detector's. Without it, the user must name the experiment. */
  recognises?(detector: Detector, count: number, pointAt: (index: number) => Vector): boolean;
  /** Whether hits on none of its layers are another detector's, which are drawn and are no part of the truth. */
  leavesOthers?: boolean;
  /** What these hits lack for tracking, as the rest of a sentence that starts with the file's name. */
  lackOf?(detector: Detector, hits: Hits): string | undefined;
}

interface Samples {
  existIn(detector: Detector): boolean;
  /** The first word that the kernels cannot take, counted from 1, and why. */
  faultOf(detector: Detector, words: Uint32Array): { word: number; cause: string } | undefined;
  /** See `Origins.near`. */
  near?(detector: Detector): number[] | undefined;
}

interface Judging {
  /** Whether a layer belongs to a second tracker behind the first, whose hits a matching rule may judge apart. */
  isSecondTracker?(layer: Layer): boolean;
  /** Set where most hits may be background, and a hit measures too little to tell two tracks apart by their errors. */
  isCoarse?: boolean;
  /** Set where tracks may run along z, so that different ones can agree within the errors of their perigees. */
  isParallel?: boolean;
  /** In place of the usual check for a layer that is missed or shifted. */
  checkLayers?(checked: Checked): Warning | undefined;
}

const registered = new Map<string, Family>();

export function registerFamily(family: Family): Family {
  registered.set(family.name, family);
  return family;
}

/** Nothing if its family has not been fetched. */
export function findFamily(detector: Detector): Family | undefined {
  return detector.chain
    ? registered.get(aboutOf(detector.chain)?.family ?? '')
    : [...registered.values()].find(({ unnamed }) => unnamed?.has(detector));
}

export function familyOf(detector: Detector): Family {
  const family = findFamily(detector);
  if (!family) throw new Error('the detector is of no registered family');
  return family;
}

/** From the first family that knows the points for its own. */
export function learnDetector(points: Unplaced, field?: number): Learnt | undefined {
  for (const { placing } of registered.values()) {
    const learnt = placing?.learn?.(points, field);
    if (learnt) return learnt;
  }
  return undefined;
}

/** The experiment whose chain reconstructs a detector from a file. */
export function experimentOfDetector(detector: Detector): string {
  return detector.chain ?? (familyOf(detector).unnamed?.experiment as string);
}

export function hasSecondTracker(detector: Detector): boolean {
  const { isSecondTracker } = familyOf(detector).judging ?? {};
  return !!isSecondTracker && detector.layers.some(isSecondTracker);
}
