import { ModelBuilder } from './onnx.js';

function smallModel() {
  const model = new ModelBuilder([1, 1]);
  model.node('Mul', [model.input, model.constant([3])]);
  return model.bytes();
}

/** For each command beyond those of constants: a core that builds at once, and the field that it adds to the report. */
export const SMALL_CORES = {
  iir: { source: [[0.5, 0, 0, 1, -0.5, 0]], options: { inputWidth: 4 }, facts: 'iir', isRounded: true },
  cic: { source: '', options: { inputWidth: 4, order: 1, decimate: 4 }, facts: 'cic', isRounded: false },
  goertzel: { source: '', options: { inputWidth: 4, length: 8, bins: [1] }, facts: 'goertzel', isRounded: true },
  resample: {
    source: '',
    options: { inputWidth: 4, decimate: 2, band: ['0:0.1:1:2dB', '0.9:1:0:-15dB'] },
    facts: 'resample',
    isRounded: true,
  },
  net: { source: smallModel(), options: { inputWidth: 4, inputFrac: 0 }, facts: 'net', isRounded: false },
  build: {
    source: '[[stage]]\ncommand = "fir"\ncoeffs = [1, 3]\n[[stage]]\ncommand = "cic"\norder = 1\ndecimate = 2\n',
    options: { inputWidth: 4 },
    facts: 'chain',
    isRounded: false,
  },
};
