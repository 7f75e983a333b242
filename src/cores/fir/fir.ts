// `mcmgen fir`.

import type { CoreRequest } from '../../forms/request.js';
import { outputCount } from '../../problem/problem.js';
import { checkHandshake, hasRates, notWithRates } from '../../spec/rates.js';
import { badInput } from '../../support/errors.js';
import type { Design } from '../design.js';
import { isReloadable } from '../reloadable/algorithms.js';
import { atRates, curvesOfConstants, type Response } from '../response.js';
import { chooseFilter, filterDesign } from './filter.js';
import { partialFilters } from './partial.js';

/** Beyond this most of the area is delays and their adders, so a long search gains little. */
const LONG_FILTER_TAPS = 256;

function checkRates({ options, settings }: CoreRequest): void {
  checkHandshake(options, settings.enable);
  if (options.partial) throw notWithRates('--partial', options);
  if (isReloadable(settings.algorithm)) throw notWithRates(`--algorithm ${settings.algorithm}`, options);
}

async function build(request: CoreRequest): Promise<Design> {
  const { options, settings } = request;
  if (hasRates(options)) {
    checkRates(request);
    return filterDesign(await chooseFilter({ ...request, options: { ...options, interface: 'axis' } }));
  }
  const hasTables = isReloadable(settings.algorithm);
  if (options.partial && hasTables)
    throw badInput('option-does-not-apply', `--partial does not apply to ${settings.algorithm}, which reloads itself`);
  if (options.partial) return partialFilters(request);
  return hasTables
    ? (await import('../reloadable/filter.js')).reloadableFilter(request)
    : filterDesign(await chooseFilter(request));
}

async function searched(request: CoreRequest): Promise<Design> {
  const { problem, settings, options } = request;
  if (outputCount(problem) <= LONG_FILTER_TAPS || settings.algorithm !== 'auto' || options.effort !== undefined)
    return build(request);
  const design = await build({ ...request, settings: { ...settings, effort: 'fast' } });
  const note = `above ${LONG_FILTER_TAPS} taps the search is short; --effort normal may save a little area`;
  return { ...design, notes: [...(design.notes ?? []), note] };
}

export async function firCore(request: CoreRequest): Promise<Design> {
  const design = await searched(request);
  const response = (): Response => ({
    ...atRates(curvesOfConstants(request, design.facts?.scaling?.movedConstants), request.options),
    isComplex: request.imaginary?.matrices.flat(2).some((tap) => tap !== 0n),
  });
  return { ...design, response };
}
