// What the header says of a filter at other rates.

import type { RateFacts } from '../../spec/rates.js';
import { counted } from '../../support/text.js';
import type { FilterFacts } from '../facts.js';

export function describeResampling({ interpolate, decimate }: Pick<RateFacts, 'interpolate' | 'decimate'>): string {
  const sum = `y[n] = sum of h[k] ${interpolate > 1 ? 'u' : 'x'}[${decimate > 1 ? decimate : ''}n-k]`;
  return interpolate > 1
    ? `${sum}, where u is x with ${counted(interpolate - 1, 'zero')} after each sample, and`
    : `${sum}, with`;
}

export function describePeriod(rates: RateFacts, latency: number, isComplex = false): string[] {
  const { channels, lanesIn, lanesOut, beatsIn, beatsOut, clocksPerBeat } = rates;
  const clocks = counted(clocksPerBeat * Math.max(beatsIn, beatsOut), 'clock');
  const isLong = beatsIn * beatsOut > 1;
  return [
    `AXI4-Stream: ${counted(beatsIn, 'beat')} in and ${beatsOut} out make a period, which takes ${clocks} without a stall.`,
    lanesIn * lanesOut > 1
      ? `A beat in has ${counted(lanesIn, 'sample')} and a beat out ${lanesOut}, the earliest in the low bits.`
      : '',
    isComplex ? 'A sample is its real part, and above that its imaginary part.' : '',
    channels > 1
      ? `${channels} channels come in turn from channel 0; m_axis_tuser names that of a beat's first result.`
      : '',
    isLong ? 'The last beat out of a period has tlast if any of its beats in had it.' : 'tlast stays with its beat.',
    `Latency ${counted(latency, 'clock')} without back-pressure${isLong ? ", to a period's first beat out from the last beat in that it waits for" : ''}.`,
  ];
}

export function describeForm({ form, clocksPerResult, digitBits = 0 }: RateFacts, { structure }: FilterFacts): string {
  if (form === 'parallel') return `All products are made at once, in the ${structure} form.`;
  const each =
    form === 'serial taps'
      ? 'the multipliers take the taps in turn'
      : `each takes ${counted(digitBits, 'bit')} of every sample`;
  return `A result takes ${counted(clocksPerResult, 'clock')}: ${each}.`;
}
