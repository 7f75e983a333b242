// The rate that the refusal of a clock names. Other graphs and stages compete for a lower clock, so it is tried before it is told.
import { McmgenError, unmet } from '../support/errors.js';
import { isLate, type Settings } from '../support/settings.js';

const NAMED_RATE = /(?<=highest rate\D*|only )\d+(?= MHz)/;
const MOST_TRIES = 4;

export function rateNamedBy(error: unknown): number | undefined {
  const named = error instanceof McmgenError && error.code === 'clock-unreachable' && NAMED_RATE.exec(error.message);
  return named ? Number(named[0]) : undefined;
}

export async function namingTrueRate<T>(settings: Settings, build: (settings: Settings) => Promise<T>): Promise<T> {
  try {
    return await build(settings);
  } catch (error) {
    let clock = rateNamedBy(error);
    if (clock === undefined) throw error;
    for (let tries = 0; tries < MOST_TRIES && !isLate(settings); tries++) {
      const lower: number | undefined = await build({ ...settings, clock }).then(() => undefined, rateNamedBy);
      if (lower === undefined) break;
      clock = Math.min(clock - 1, lower);
    }
    const { code, message, help } = error as McmgenError;
    throw unmet(code, message.replace(NAMED_RATE, `${clock}`), { help });
  }
}
