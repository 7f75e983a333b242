// Chooses among cores of several stages in a row. Each stage is raced by itself, and each row is priced as a whole.

import { slowdownOf } from '../cost/estimate.js';
import type { BuildRequest } from '../forms/request.js';
import type { Stage } from '../forms/stage.js';
import { type Assembled, assemble, type Link, latencyOf } from '../stream/assemble.js';
import { minBy } from '../support/collections.js';
import { McmgenError, unmet } from '../support/errors.js';
import { isLate } from '../support/settings.js';
import { counted } from '../support/text.js';
import { chooseCore, type Proved } from './choose.js';
import { priced } from './price.js';

/** Stages between one set of ports, each verified against its spec. */
export interface ProvedRow<S extends Stage> extends Assembled {
  readonly stages: readonly Proved<S>[];
  readonly links: readonly Link[];
}

async function stagesOf<S extends Stage>(
  request: BuildRequest,
  row: readonly S[],
  joints: number,
): Promise<Proved<S>[]> {
  const { latency } = request.settings;
  const stages: Proved<S>[] = [];
  for (const stage of row) {
    const before = joints + latencyOf(stages.map(({ datapath }) => datapath));
    const own = latency !== undefined && stage === row.at(-1) ? latency - before : undefined;
    try {
      stages.push(await chooseCore({ ...request, settings: { ...request.settings, latency: own } }, [stage]));
    } catch (error) {
      if (own === undefined || before === 0 || !isOutOfReach(error)) throw error;
      const help = `its first stages take ${counted(before, 'clock')}; allow more, or leave --latency out`;
      throw unmet('latency-unreachable', `no core has a latency of ${counted(latency ?? 0, 'clock')}`, { help });
    }
  }
  return stages;
}

const isOutOfReach = (error: unknown): error is McmgenError =>
  error instanceof McmgenError && ['clock-unreachable', 'latency-unreachable'].includes(error.code);

/**
 * A stage is scheduled alone, as if registers fed it. They are built only where the clock is missed without them. The wires
 * of the whole are longer too, so the last attempt has a shorter clock.
 */
const ATTEMPTS = [
  [false, 1],
  [true, 1],
  [true, 1.1],
] as const;

async function pricedRow<S extends Stage>(
  request: BuildRequest,
  row: readonly S[],
): Promise<ProvedRow<S> & { area: number }> {
  const { settings } = request;
  const { clock, target } = settings;
  const period = clock === undefined ? Infinity : 1000 / clock;
  let reached = 0;
  for (const [followsRegister, speedup] of ATTEMPTS.slice(0, row.length > 1 ? undefined : 1)) {
    const faster = { ...request, settings: { ...settings, clock: clock && clock * speedup } };
    const stages = await stagesOf(faster, row, followsRegister ? row.length - 1 : 0).catch((error) => {
      if (speedup === 1 || !isOutOfReach(error)) throw error;
    });
    if (!stages) break;
    const links = stages.map(({ datapath: { spec, layout, controller } }, at) => ({
      spec,
      layout,
      controller,
      followsRegister: followsRegister && at > 0,
      name: row.length > 1 ? `stage${at + 1}` : undefined,
    }));
    const whole = priced({ ...assemble(request, links), stages, links }, settings, period / slowdownOf(settings));
    if (whole.period <= period + 1e-9) return whole;
    reached = Math.max(reached, Math.floor(1000 / whole.period));
  }
  throw unmet('clock-unreachable', `no core reaches ${clock} MHz on ${target}: the highest rate is ${reached} MHz`);
}

/** The smallest of `rows`, and its number. Where none fits the clock or the latency, the last one tells why. */
export async function chooseRow<S extends Stage>(
  request: BuildRequest,
  rows: readonly (readonly S[])[],
): Promise<ProvedRow<S> & { readonly chosen: number }> {
  const built: (ProvedRow<S> & { area: number; chosen: number })[] = [];
  for (const [chosen, row] of rows.entries()) {
    if (built.length > 0 && isLate(request.settings)) break;
    try {
      built.push({ ...(await pricedRow(request, row)), chosen });
    } catch (error) {
      if (!isOutOfReach(error) || (built.length === 0 && chosen === rows.length - 1)) throw error;
    }
  }
  return minBy(built, ({ area }) => area);
}
