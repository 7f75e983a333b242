// What a stage of a chain learns from those before it, as the options that would tell it the same.

import { binaryPointOf } from '../cores/chain.js';
import { channelsAfter, remembers } from '../cores/chain-fit.js';
import { type Design, lanesOut, type NamedDesign } from '../cores/design.js';
import type { CompileOptions } from '../options/table.js';
import { leastPause } from '../spec/rhythm.js';
import type { SpecSignal } from '../spec/spec.js';
import { maxOf, unique } from '../support/collections.js';

/** The stream at a joint of a chain. */
export interface Passed {
  readonly options: CompileOptions;
  /** The clocks that each beat may take, without slowing the stages before. */
  readonly clocks: number;
}

/** The format that holds all `words`. Only a real matrix takes a width for each. */
export function formatOptions(words: readonly SpecSignal[], own: CompileOptions): CompileOptions {
  const unsigned = own.unsigned ?? words.every(({ format }) => !format.signed);
  const widths = words.map(({ format }) => format.width + Number(!unsigned && !format.signed));
  const hasList = own.matrix && !own.complex && unique(widths).length > 1;
  return { unsigned, inputWidth: hasList ? widths : maxOf(widths, (width) => width) };
}

/** Where beats leave in bursts, a slow stage would hold up the one before it. */
const clocksAfter = ({ stages }: Design, clocksBefore: number): number =>
  stages.reduce((clocks, { controller: { rhythm } }) => {
    const [taken, given] = [rhythm.takes.length, rhythm.gives.length * rhythm.beatsPerGive];
    if (taken === 1 || given === 1) return Math.max(clocks * taken, rhythm.steps) / given;
    return rhythm.beatsPerGive > 1 ? rhythm.clocks : leastPause(rhythm);
  }, clocksBefore);

/** Of several inputs, the finest counts. */
export const fracOf = (inputFrac: CompileOptions['inputFrac'] = 0): number =>
  maxOf([inputFrac].flat(), (bits) => bits, -Infinity);

/** The fraction bits of y. A network's outputs have their own scale, and are taken for integers unless that is one binary point. */
export function fracAfter(design: Design, inputFrac: CompileOptions['inputFrac']): number {
  const outputs = design.facts?.net?.outputs;
  if (!outputs) return fracOf(inputFrac) + binaryPointOf(design);
  const bits = -Math.round(Math.log2(outputs[0].scale)) || 0;
  return outputs.every(({ scale, zeroPoint }) => scale === 2 ** -bits && zeroPoint === 0) ? bits : 0;
}

/** `used` are the options that the last of `stages` was built with. */
export function passedAfter(stages: readonly NamedDesign[], used: CompileOptions, before: Passed): Passed {
  const { design } = stages[stages.length - 1];
  const [video, words, channels] = [design.facts?.video, lanesOut(design), channelsAfter(stages)];
  const { imageWidth, imageHeight } = before.options;
  return {
    options: {
      inputFrac: fracAfter(design, used.inputFrac),
      complex: /_re\d*$/.test(words[0].name) || undefined,
      channels: stages.some((stage) => remembers(stage.design))
        ? channels > 1
          ? channels
          : undefined
        : before.options.channels,
      imageWidth: video?.outputWidth ?? imageWidth,
      imageHeight: video?.outputHeight ?? imageHeight,
      planes: design.kind === 'axis-video' ? words.length : undefined,
    },
    clocks: clocksAfter(design, before.clocks),
  };
}

const ratioOf = ({ interpolate = 1, decimate = 1 }: CompileOptions): number => interpolate / decimate;

/** `--clocks-per-sample` of a chain is for its fastest stream, as that of a filter is for its faster side. */
export function clocksAtStart({ clocksPerSample = 1 }: CompileOptions, stages: readonly CompileOptions[]): number {
  if (stages.some(({ parallel }) => parallel !== undefined)) return clocksPerSample;
  let ratio = 1;
  return clocksPerSample * maxOf(stages, (stage) => (ratio *= ratioOf(stage)), 1);
}

/** The clocks that a stage may take for a beat on its faster side, if that is more than one. */
export function spareClocks({ clocks }: Passed, own: CompileOptions): number | undefined {
  const spare = Math.floor(clocks / Math.max(1, ratioOf(own)) + 1e-9);
  return spare > 1 ? spare : undefined;
}
