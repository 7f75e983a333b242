// The last step for the winner of a race: counter trees in place of its trees of adders, where the target's LUTs allow them.

import { slowdownOf } from '../cost/estimate.js';
import { Arrivals } from '../dataflow/arrivals.js';
import { countBits } from '../dataflow/passes/counters/count-bits.js';
import { tailOf } from '../dataflow/passes/paths.js';
import { type BuildRequest, mayReshape } from '../forms/request.js';
import type { Stage } from '../forms/stage.js';
import { assemble, type Housing } from '../stream/assemble.js';
import { isLate } from '../support/settings.js';
import { timedTarget } from '../targets/index.js';
import type { Built } from './candidate.js';
import { type Priced, priced } from './price.js';

/** A counter of five bits and the direct one share a LUT. */
const LUT_INPUTS = 6;
/** Adders are easier to read, and leave synthesis more choice, so the trees must save this share of a core. */
const LEAST_SAVING = 0.01;
const ATTEMPTS = 3;

export function withCounters<S extends Stage>(core: Priced<Built<S>>, request: BuildRequest & Housing): Built<S> {
  const { settings } = request;
  const { clock, effort, isPlain, maxDepth } = settings;
  const target = timedTarget(settings);
  if (!target.hasDirectOperand || target.lutInputs < LUT_INPUTS) return core;
  if (clock === undefined || effort === 'fast' || isPlain || maxDepth !== undefined || !mayReshape(request))
    return core;
  const arrivals = new Arrivals(core.datapath.layout, target);
  const [limit, tail] = [1000 / clock / slowdownOf(settings), tailOf(arrivals.layout.flow, target)];
  for (let [attempt, period] = [0, limit]; attempt < ATTEMPTS && !isLate(settings); attempt++) {
    const counted = countBits(arrivals, { period, tail });
    if (!counted || counted.savedLuts < LEAST_SAVING * core.area) break;
    const datapath = { ...core.datapath, layout: counted.layout };
    const other = priced({ datapath, ...assemble(request, [datapath]) }, settings, limit);
    if (other.area > (1 - LEAST_SAVING) * core.area) break;
    if (other.period <= 1000 / clock) return other;
    period -= other.period / slowdownOf(settings) - limit + target.timing.fanOut(2);
  }
  return core;
}
