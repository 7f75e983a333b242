// The frequency response of real taps, before and after quantisation.
import { gainOfTaps } from '../cores/response.js';
import type { Reading } from '../input/read.js';
import { chunks } from '../input/shape.js';
import { html, type Markup } from '../report/markup.js';
import { type Place, plot } from '../report/plot.js';
import { maxOf, minOf, range } from '../support/collections.js';

const STEPS = 800;
/** Decibels below the peak at which the plot ends. */
const DEPTH = 140;
const MAX_PLOTTED_CONFIGURATIONS = 8;

/** The gain in decibels at `steps + 1` even steps from 0 to half the sample rate. */
export const gainsOf = (taps: readonly number[], steps: number): number[] =>
  range(steps + 1).map((step) => 20 * Math.log10(gainOfTaps(taps)(step / steps / 2)));

function responsePlot(reals: readonly number[], built: readonly number[]): Markup {
  const [before, after] = [gainsOf(reals, STEPS), gainsOf(built, STEPS)];
  const max = maxOf([...before, ...after], (gain) => gain, -Infinity);
  if (max === -Infinity) return html`<p>All taps are zero.</p>`;
  const min = Math.max(
    max - DEPTH,
    minOf([...before, ...after], (gain) => gain),
  );
  const curve = (gains: number[], style: string, place: Place): Markup =>
    html`<polyline class="${style}" points="${gains.map((gain, step) => place(step / STEPS / 2, Math.max(min, gain)).join()).join(' ')}"/>`;
  return plot(
    { title: 'frequency / sample rate', min: 0, max: 0.5 },
    { title: 'gain / dB', min, max },
    (place) => html`${curve(before, 'line first', place)}${curve(after, 'line second', place)}`,
  );
}

/** Nothing unless the constants are a list of reals. */
export function responseSection({ problem, quantisation, imaginary }: Reading): Markup {
  const { matrices } = problem;
  if (!quantisation || imaginary || problem.isMatrix || matrices[0].length < 2) return html``;
  const { fracBits, maxError } = quantisation;
  const reals = chunks(quantisation.reals, matrices[0].length);
  const plots = matrices.slice(0, MAX_PLOTTED_CONFIGURATIONS).map((matrix, at) => {
    const built = matrix.map(([tap]) => Number(tap) * 2 ** -fracBits);
    return html`${matrices.length > 1 ? html`<h3>Configuration ${at} of ${matrices.length}</h3>` : ''}${responsePlot(reals[at], built)}`;
  });
  return html`<details><summary>Frequency response</summary>
<p><span class="first">&#9473; as given</span> &ensp; <span class="second">&#9473; quantised</span>
to ${fracBits} fraction bits, each tap off by at most ${Number(maxError.toPrecision(3))}</p>
${plots}</details>`;
}
