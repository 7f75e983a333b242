// `mcmgen net`: a whole network as one stage, with a result each clock.
import { networkReference, networkSender } from '../../bench/network.js';
import { chooseCore } from '../../choose/choose.js';
import { wordsPerAdder } from '../../dataflow/passes/split.js';
import { type BuildRequest, isTimed, mayReshape } from '../../forms/request.js';
import { searchesFor } from '../../forms/searches.js';
import type { Network, PortMeaning } from '../../input/onnx/network.js';
import { outputsOf, type SpecSignal } from '../../spec/spec.js';
import { isAxis } from '../../stream/assemble.js';
import { passThrough } from '../../stream/steps.js';
import { groupBy, maxOf } from '../../support/collections.js';
import { badInput } from '../../support/errors.js';
import type { Settings } from '../../support/settings.js';
import { counted } from '../../support/text.js';
import { describeTiming, paragraph } from '../describe/header.js';
import { type Design, hardwareOf, tested } from '../design.js';
import type { PortFacts } from '../facts.js';
import { groupsOf, type SearchRequest } from './searches.js';
import { layerFacts } from './shares.js';
import { ARGMAX_PORT, type Unrolled } from './unroll.js';

export interface NetRequest extends Omit<BuildRequest, 'adderBits'>, SearchRequest {
  readonly network: Network;
  readonly unrolled: Unrolled;
}

/** About how much wider an adder of a layer is than its inputs. */
const GROWTH = 4;

/** One search, as a network is too large for a race. Under a clock the shallowest graphs take the fewest registers. */
function searchFor(request: BuildRequest): Settings {
  const { settings } = request;
  const [given] = searchesFor(request);
  if (!mayReshape(request)) return given;
  const ternary = settings.ternary && (settings.objective !== 'area' || wordsPerAdder(settings) > 2);
  return isTimed(settings)
    ? { ...given, ternary, pipeline: false, maxDepth: settings.maxDepth ?? 'min' }
    : { ...given, ternary };
}

const portFacts = (signals: readonly SpecSignal[], meanings: readonly PortMeaning[]): PortFacts[] =>
  meanings.map(({ scale, zeroPoint }, at) => ({
    name: signals[at].name,
    scale: scale.toNumber(),
    zeroPoint: zeroPoint.toNumber(),
  }));

/** A sentence for each run of ports that mean the same. */
function describePorts(ports: readonly PortFacts[]): string[] {
  const meaningOf = ({ scale, zeroPoint }: PortFacts): string => `scale ${scale}, zero point ${zeroPoint}`;
  let run = 0;
  const runs = groupBy(ports.keys(), (at) =>
    at > 0 && meaningOf(ports[at]) === meaningOf(ports[at - 1]) ? run : ++run,
  );
  return [...runs.values()].map(([first, ...rest]) => {
    const last = rest.length > 0 ? ` to ${ports[first + rest.length].name}` : '';
    return `${ports[first].name}${last}: ${meaningOf(ports[first])}.`;
  });
}

export async function netCore(given: NetRequest): Promise<Design> {
  const { settings, network, unrolled } = given;
  const { spec } = unrolled;
  const isCombinational = !(settings.pipeline || settings.clock !== undefined || settings.latency || isAxis(given));
  if (isCombinational && !given.isInChain && (settings.enable || settings.reset))
    throw badInput(
      'option-does-not-apply',
      `${settings.enable ? '--enable' : '--reset'} needs registers, and this core has none`,
      {
        help: 'add --clock or --pipeline',
      },
    );
  const request = { ...given, isCombinational, adderBits: GROWTH + maxOf(spec.inputs, ({ format }) => format.width) };
  const groups = groupsOf(unrolled, request);
  const core = await chooseCore(request, [
    { spec, groups, controller: passThrough(spec, settings), searches: [searchFor(request)], isLarge: true },
  ]);

  const { datapath } = core;
  const hardware = hardwareOf(core);
  const [inputs, outputs] = [portFacts(spec.inputs, network.inputs), portFacts(outputsOf(spec), unrolled.outputs)];
  const results = outputs.slice(0, network.outputs.length);
  const reference = networkReference(network, unrolled.outputs);
  const subject = { core, links: [datapath], sender: networkSender(network), reference: () => reference };
  return {
    ...hardware,
    contract: [
      ...paragraph([
        `A network of ${counted(inputs.length, 'input')} and ${counted(results.length, 'output')}, both in row-major order.`,
        'Each result is that of exact arithmetic on the numbers of the model.',
        'A word stands for (word - zero point) * scale.',
      ]),
      ...paragraph([...describePorts(inputs), ...describePorts(results)]),
      ...paragraph([
        outputs.length > results.length
          ? `${ARGMAX_PORT} is the index of the largest output, the first of equal ones.`
          : '',
        ...(isCombinational ? ['Combinational.'] : describeTiming(hardware.latency, request)),
      ]),
    ],
    ...tested(subject, () => ({ spec, flow: datapath.layout.flow })),
    facts: { net: { inputs, outputs, layers: layerFacts(unrolled, datapath.layout) } },
  };
}
