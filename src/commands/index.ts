import type { Design } from '../cores/design.js';
import { isReloadable } from '../cores/reloadable/algorithms.js';
import type { CoreRequest } from '../forms/request.js';
import type { Core } from '../options/spec.js';
import type { CoreCommand } from './command.js';
import { prepareConstants } from './constants.js';

const ofConstants = (core: (request: CoreRequest) => Promise<Design>): Pick<CoreCommand, 'file' | 'prepare'> => ({
  file: { holds: 'the constants', mayBeInline: true },
  prepare: async (source, options, settings) => prepareConstants(source, options, settings, core),
});

/** What can be built, by the name of its command. */
export const CORES: Readonly<Record<Core, CoreCommand>> = {
  synth: {
    summary: 'build a multiplier block',
    example: 'mcmgen synth coeffs.txt --target virtex6 -o out.vhd',
    ...ofConstants(async (request) =>
      isReloadable(request.settings.algorithm)
        ? (await import('../cores/reloadable/multiplier.js')).reloadableMultiplier(request)
        : (await import('../cores/synth.js')).synthCore(request),
    ),
  },
  fir: {
    summary: 'build a FIR filter',
    example: 'mcmgen fir taps.coe --target series7 --clock 200 -o lowpass.vhd',
    ...ofConstants(async (request) => (await import('../cores/fir/fir.js')).firCore(request)),
  },
  iir: {
    summary: 'build an IIR filter with a proved error',
    example: 'mcmgen iir sections.txt --target series7 --clock 150 -o notch.vhd',
    file: { holds: 'second-order sections, or b and a', mayBeInline: true },
    prepare: async (source, options) => (await import('./iir.js')).prepareIir(source, options),
  },
  conv2d: {
    summary: 'build a 2-D filter',
    example: 'mcmgen conv2d --coeffs "1,2,1;2,4,2;1,2,1" --image-width 640 --input-width 8 --unsigned -o blur.vhd',
    ...ofConstants(async (request) => (await import('../cores/conv2d.js')).conv2dCore(request)),
  },
  resample: {
    summary: 'build the smallest chain of filters for bands and a change of rate',
    example:
      'mcmgen resample --decimate 64 --sample-rate 64M --band 0:400k:1:0.1dB --band 600k:32M:0:-80dB -o down.vhd',
    prepare: async (_, options, settings) => (await import('./resample.js')).prepareResample(options, settings),
  },
  net: {
    summary: 'build a quantised neural network',
    example: 'mcmgen net model.onnx --target series7 --clock 200 --argmax -o net.vhd',
    file: { holds: 'the ONNX model' },
    prepare: async (source, options) => (await import('./net.js')).prepareNet(source, options),
  },
  cic: {
    summary: 'build a CIC decimator or interpolator',
    example: 'mcmgen cic --order 5 --decimate 64 --output-width 18 --target series7 --clock 250 -o cic.vhd',
    prepare: async (_, options) => (await import('./cic.js')).prepareCic(options),
  },
  goertzel: {
    summary: 'build some bins of a DFT or a DCT',
    example: 'mcmgen goertzel --length 205 --bins 18,20,22,24 --clocks-per-sample 4 --output-shift 6 -o tones.vhd',
    prepare: async (_, options) => (await import('./goertzel.js')).prepareGoertzel(options),
  },
};
