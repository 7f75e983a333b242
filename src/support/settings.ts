export type Objective = 'area' | 'adders' | 'nodes' | 'bits' | 'delay';
export type DigitForm = 'msd' | 'csd' | 'binary';
export type SignRule = 'exact' | 'free' | 'free-if-negative';
export type Effort = 'fast' | 'normal' | 'high';

export type AsicCell = 'fullAdder' | 'halfAdder' | 'inverter' | 'gate' | 'xor' | 'multiplexer' | 'flipFlop';
/** The area of each cell, in any one unit. */
export type AsicWeights = Readonly<Record<AsicCell, number>>;

/** In nanoseconds, each driving two exclusive ors. */
export interface AsicDelays {
  readonly xor: number;
  readonly clockToOut: number;
  readonly setup: number;
}

/** What to optimise and within which limits, defaults filled in. Plain data, so that it can go to a worker thread. */
export interface Settings {
  /** The canonical name of a row in the table of targets. */
  readonly target: string;
  /** One of the target's grades; by default the slowest. */
  readonly speedGrade?: string;
  readonly algorithm: string;
  readonly passes: readonly string[];
  readonly objective: Objective;
  readonly maxDepth?: number | 'min' | 'each';
  readonly pipeline: boolean;
  readonly addersPerStage: number;
  readonly digits: DigitForm;
  readonly maxWeight?: number;
  readonly ternary: boolean;
  readonly primitives: boolean;
  /** The most products that may go to DSP blocks. */
  readonly dsps?: number;
  /** Replaces the default weights of target `asic`. */
  readonly asicWeights?: AsicWeights;
  readonly asicDelays?: AsicDelays;
  /** The user's library has none, so it can build only a core without a clock. */
  readonly lacksFlipFlop?: boolean;
  readonly signs: SignRule;
  readonly effort: Effort;
  /** Set by a race, which would rather have many short searches: one chain, with this share of its work. */
  readonly share?: number;
  /** Set by a race, to compare forms: Hcub's graph will do for a list, and its transpose for one sum. */
  readonly isSketch?: boolean;
  readonly seed: number;
  readonly jobs: number;
  /** When `--time-limit` runs out, as `Date.now()` counts. */
  readonly deadline?: number;
  readonly ilpSolver?: 'glpk' | 'highs';
  readonly satSolver?: 'minisat' | 'cadical';
  readonly beamWidth?: number;
  readonly shiftRegisters?: boolean;
  /** In MHz. */
  readonly clock?: number;
  readonly latency?: number;
  /** The percentage by which the device is slower than its delay model. */
  readonly margin?: number;
  /** `--style plain`: every adder is a `+`. */
  readonly isPlain?: boolean;
  readonly enable: boolean;
  readonly reset?: 'sync' | 'async';
  readonly resetActive?: 'high' | 'low';
}

/** How many times the normal amount of work each effort may do. */
export const EFFORT_SCALE: Readonly<Record<Effort, number>> = { fast: 0.03, normal: 1, high: 20 };

/** The only use of the clock that may change a result. */
export const isLate = ({ deadline }: Pick<Settings, 'deadline'>): boolean =>
  deadline !== undefined && Date.now() >= deadline;

/** A search may use all of its time, and registers are still placed well in this many milliseconds more. */
const TIME_TO_FINISH = 2000;

export const isOverdue = ({ deadline }: Pick<Settings, 'deadline'>): boolean =>
  deadline !== undefined && Date.now() >= deadline + TIME_TO_FINISH;
