// What the header and the report say of images and video.

import { type Image, lagOf, marginOf } from '../../spec/image.js';
import { counted } from '../../support/text.js';
import type { VideoFacts } from '../facts.js';

export function describeImage({ width, height, kernel }: Image, flag: string): string[] {
  return [
    `Pixels come row by row, ${width} in a row${height ? ` and ${counted(height, 'row')} in a frame` : ''}.`,
    `${flag} is high where r >= ${kernel.length - 1} and c >= ${kernel[0].length - 1}; elsewhere y means nothing.`,
  ];
}

export function videoFacts(image: Image): VideoFacts {
  const { width, height, planes, border = 'none' } = image;
  const { row, column } = marginOf(image);
  return {
    border,
    planes,
    outputWidth: width - column,
    ...(height !== undefined && { outputHeight: height - row }),
    lagPixels: lagOf(image),
  };
}

const describeSize = (width: number, height?: number): string =>
  `${height === undefined ? 'lines' : counted(height, 'line')} of ${counted(width, 'pixel')}`;

const BORDERS = { zero: 'Outside the frame x is 0.', edge: 'Outside the frame x is the nearest pixel of the frame.' };

export function describeVideo({ width, height, border }: Image, facts: VideoFacts, latency: number): string[] {
  const { outputWidth, outputHeight, lagPixels } = facts;
  return [
    'AXI4-Stream video: tuser starts a frame, and tlast ends a line.',
    `A frame of ${describeSize(width, height)} gives ${describeSize(outputWidth, outputHeight)}.`,
    border ? BORDERS[border] : '',
    'A short line is filled up with zeros, and a long one is cut. Pixels outside a frame are dropped.',
    `Latency ${counted(latency, 'clock')} without back-pressure${lagPixels > 0 ? `, after ${counted(lagPixels, 'more pixel')}` : ''}.`,
    lagPixels > 0 ? 'The last results of a frame come out with no further input.' : '',
  ];
}
