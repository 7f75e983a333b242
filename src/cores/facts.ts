// What a core adds to the report. Stored reports must stay readable: add fields, and never change one.

import type { WordFormat } from '../numeric/word.js';
import type { BorderRule, Structure } from '../spec/options.js';
import type { RateFacts } from '../spec/rates.js';
import type { Overflow, Scaling } from '../spec/scaling.js';

export interface ScalingFacts {
  /** How many more fraction bits y has than x. */
  readonly binaryPoint: number;
  readonly droppedBits: number;
  readonly round: Scaling['round'];
  readonly overflow: Overflow;
  /** Whether some input gives a result that y cannot hold. */
  readonly canOverflow: boolean;
  /** Proved for every input that does not overflow: how far an output can be off, in units of its last bit. */
  readonly maxError: number;
  /** Of the output and configuration that are off most on average, if the dropped bits are uniform. */
  readonly meanError: number;
  /** Where the constants were reals: `maxError` against the sum with those, and with the real bias. */
  readonly maxRealError?: number;
  /** The magnitudes that are built in place of those given, as decimal text. The errors are against those given. */
  readonly movedConstants?: Readonly<Record<string, string>>;
  /** The least and the greatest `y / x` as integers, over outputs, inputs and configurations, when x is constant. Of complex ones, the magnitude. */
  readonly gainRange: readonly [number, number];
  /** Where the constants were reals: the same, with the binary point heeded. */
  readonly realGainRange?: readonly [number, number];
}

export interface FilterFacts
  extends Pick<ScalingFacts, 'binaryPoint' | 'droppedBits' | 'round' | 'overflow' | 'canOverflow'> {
  readonly structure: Structure;
  readonly taps: number;
  /** Pre-adders and tap adders, which the counts of the multiplier block leave out. */
  readonly structuralAdders: number;
  /** For each configuration: y over x, both as integers, when x is constant. */
  readonly gain: readonly number[];
  readonly resetClearsHistory: boolean;
}

export interface ReloadFacts {
  /** Clocks for which `ready` is low. */
  readonly cycles: number;
  /** CFGLUT5 instances; 0 where the tables are portable logic. */
  readonly cfglut5: number;
  /** Bits of the memory that holds the tables of all configurations. */
  readonly storedBits: number;
}

export interface PartialFacts {
  readonly modules: readonly { readonly entity: string; readonly luts: number; readonly flipFlops: number }[];
  /** The family whose frames are counted. */
  readonly family: string;
  /** Frames of a region that holds the largest module. */
  readonly frames: number;
  readonly bitsPerModule: number;
  readonly loadMicroseconds: number;
}

export interface VideoFacts {
  readonly border: BorderRule | 'none';
  readonly planes: number;
  /** The size of a frame of results. */
  readonly outputWidth: number;
  readonly outputHeight?: number;
  /** From a pixel to the one that completes its window. The latency counts from that. */
  readonly lagPixels: number;
}

export interface StageFacts extends CoreFacts {
  readonly name: string;
  /** With the register before it, if there is one. */
  readonly latency: number;
  /** The words of a beat in, and of a beat out. */
  readonly inputs: readonly WordFormat[];
  readonly outputs: readonly WordFormat[];
}

export interface ChainFacts {
  readonly stages: readonly StageFacts[];
  /** How many more fraction bits y has than x. */
  readonly binaryPoint: number;
  /** The chain repeats after this many beats in and out. */
  readonly beatsIn: number;
  readonly beatsOut: number;
  /** What those take while sender and receiver never pause. Absent where that is too long to simulate. */
  readonly clocks?: number;
}

export interface IirFacts {
  readonly order: number;
  /** What is built: x passes these in turn, and y is the last one times `2^exponent`, rounded. */
  readonly links: readonly {
    readonly name: string;
    readonly b: readonly number[];
    readonly a: readonly number[];
    /** The word that holds its result. */
    readonly width: number;
    readonly fracBits: number;
    /** The poles that look-ahead has added. */
    readonly lookAhead: number;
  }[];
  readonly exponent: number;
  /** Where one multiplier makes all products: the bits of a constant that it takes in a clock. */
  readonly digitBits?: number;
}

export interface CicFacts {
  readonly order: number;
  readonly combDelay: number;
  /** Before any bit is dropped, as decimal text. */
  readonly gain: string;
  /** Each in the order in which a sample passes them. */
  readonly integratorBits: readonly number[];
  readonly combBits: readonly number[];
  /** The innermost integrator and comb are one section. */
  readonly isMerged: boolean;
  readonly hasSerialIntegrators: boolean;
  readonly hasSerialCombs: boolean;
  /** For a fast clock: each integrator is cut into loops of at most so many bits. */
  readonly limbBits?: number;
}

export interface GoertzelFacts {
  readonly transform: 'dft' | 'dct';
  readonly length: number;
  readonly bins: readonly number[];
  readonly channels: number;
  readonly loops: number;
  /** The bins that take turns on each loop. */
  readonly clocksPerSample: number;
  /** Of the widest state, and how many more fraction bits than x each has. */
  readonly stateBits: number;
  readonly fractionBits: number;
  /** The fraction bits of the loops' constants. */
  readonly constantBits: number;
  /** For a fast clock: the multipliers, each between registers, that a loop's constant is cut into. Otherwise 0. */
  readonly fields: number;
}

export interface ResampleFacts extends Pick<RateFacts, 'interpolate' | 'decimate'> {
  /** As they were asked for, with edges in units of half of `interpolate` times the rate of x. */
  readonly bands: readonly {
    readonly from: number;
    readonly to: number;
    readonly gain: number;
    readonly ripple: number;
    /** Proved: the magnitude is no further than this from `gain`. */
    readonly deviation: number;
  }[];
  /** Of x, in hertz, where it was given. */
  readonly sampleRate?: number;
  /** Proved for every input that does not overflow: how far y can be from the sum with `equivalentTaps`, in its last bits. */
  readonly maxError: number;
  readonly canOverflow: boolean;
}

/** The word on this port stands for the real `(word - zeroPoint) * scale`. */
export interface PortFacts {
  readonly name: string;
  readonly scale: number;
  readonly zeroPoint: number;
}

/** A node of a network with sums or comparisons, and the quantisers after it. */
export interface LayerFacts {
  readonly operator: string;
  readonly name: string;
  /** The terms of its sums, once what is never active or never read has gone. */
  readonly weights: number;
  readonly adders: number;
  /** Columns of adders, and bits of limits and choices. */
  readonly logicBits: number;
  readonly registerBits: number;
  /** Its part of all logic bits and half of all register bits. */
  readonly share: number;
}

export interface NetFacts {
  readonly inputs: readonly PortFacts[];
  readonly outputs: readonly PortFacts[];
  readonly layers: readonly LayerFacts[];
}

export interface CoreFacts {
  readonly net?: NetFacts;
  readonly resample?: ResampleFacts;
  /** Of `resample`: the one filter that its stages amount to, with a gain of `interpolate`. */
  readonly equivalentTaps?: readonly number[];
  readonly goertzel?: GoertzelFacts;
  readonly cic?: CicFacts;
  readonly iir?: IirFacts;
  readonly chain?: ChainFacts;
  readonly video?: VideoFacts;
  readonly rates?: RateFacts;
  readonly scaling?: ScalingFacts;
  readonly filter?: FilterFacts;
  readonly reload?: ReloadFacts;
  readonly partial?: PartialFacts;
}

/** Of a core whose products are no graph. They replace the report's counts of the multiplier blocks. */
export interface OwnCounts {
  readonly adders: number;
  readonly depth: number;
  readonly tables: number;
}
