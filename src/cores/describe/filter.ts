// What the header and the report of a filter say.

import type { Datapath } from '../../choose/draft.js';
import type { CoreRequest } from '../../forms/request.js';
import { commonDivisor } from '../../numeric/bigint.js';
import type { Matrix } from '../../problem/problem.js';
import { centreOf, type Image, marginOf } from '../../spec/image.js';
import { readingsOf } from '../../spec/spec.js';
import { isAxis, latencyOf } from '../../stream/assemble.js';
import { maxOf, sumOf } from '../../support/collections.js';
import type { Settings } from '../../support/settings.js';
import { counted, wrap } from '../../support/text.js';
import { targetNamed } from '../../targets/index.js';
import type { CoreFacts, FilterFacts, ScalingFacts } from '../facts.js';
import { addersIn, CONTRACT_WIDTH, describeTiming, describeUnusedSel, paragraph, SEL_FOR_A_FRAME } from './header.js';
import { describeImage, describeVideo } from './image.js';
import { describeForm, describePeriod, describeResampling } from './rates.js';
import { describeBinaryPoint, inUnits } from './scaling.js';

export function filterFacts(
  request: CoreRequest,
  { stage, parts }: Datapath,
  scaling: ScalingFacts,
  accumulators = 0,
): FilterFacts {
  const { binaryPoint, droppedBits, round, overflow, canOverflow } = scaling;
  const { problem, imaginary, options, settings } = request;
  const { interpolate = 1, decimate = 1 } = options;
  // Taps between these meet no sample.
  const common = commonDivisor(interpolate, decimate);
  const gainOf = (matrix: Matrix = []): number =>
    inUnits(
      matrix.flat().reduce((total, weight, at) => (at % common === 0 ? total + weight : total), 0n),
      droppedBits,
    ) /
    (interpolate / common);
  return {
    structure: stage.structure ?? 'direct',
    taps: problem.matrices[0].flat().length,
    structuralAdders: sumOf(parts, ({ addersAround }) => addersAround) + accumulators,
    gain: problem.matrices.map((matrix, at) =>
      imaginary ? Math.hypot(gainOf(matrix), gainOf(imaginary.matrices[at])) : gainOf(matrix),
    ),
    binaryPoint,
    droppedBits,
    round,
    overflow,
    canOverflow,
    resetClearsHistory: settings.reset !== undefined && options.imageWidth === undefined,
  };
}

function coefficientLines({ problem: { matrices }, imaginary }: CoreRequest, isImage: boolean): string[] {
  return matrices.flatMap((matrix, at) => {
    const texts = matrix.map((line, row) =>
      line.map((weight, column) => {
        const im = imaginary?.matrices[at][row][column];
        return `${weight}${im ? `${im < 0n ? '' : '+'}${im}j` : ''}`;
      }),
    );
    return (isImage ? texts : [texts.flat()]).flatMap(([first, ...rest], row) =>
      wrap(
        [`${matrices.length > 1 ? `sel = ${at}: ` : ''}h${isImage ? `[${row}]` : ''} = ${first}`, ...rest],
        ', ',
        CONTRACT_WIDTH,
      ),
    );
  });
}

export type AllFilterFacts = CoreFacts & { readonly filter: FilterFacts; readonly scaling: ScalingFacts };

function describeSum({ filter, rates, video }: AllFilterFacts, image?: Image): string {
  if (rates) return describeResampling(rates);
  const form = `in the ${filter.structure} form, with`;
  if (!image) return `y[n] = sum of h[k] x[n-k], ${form}`;
  const [down, right] = (['row', 'column'] as const)
    .map((axis) => (video ? centreOf(image)[axis] + marginOf(image)[axis] : 0))
    .map((by) => (by ? `+${by}` : ''));
  return `y[r][c] = sum of h[p][q] x[r${down}-p][c${right}-q], ${form}`;
}

function describeSwitching({ filter, rates, video }: AllFilterFacts, { spec }: Datapath): string {
  if (video) return SEL_FOR_A_FRAME;
  if (rates) return 'sel is taken with the first beat of a period, whose results are wholly those of its h.';
  if (filter.structure === 'direct') return 'Each result uses the h that sel gave with its newest sample.';
  const mixed = maxOf(spec.equations.flatMap(readingsOf), ({ delay }) => delay);
  return `Each sample is weighted by the h that sel gave with it, so the ${counted(mixed, 'result')} after a change mix both.`;
}

/** How the history of a filter gets to zero. */
export function describeHistory({ rates }: CoreFacts, { reset, target }: Settings): string {
  if (rates?.clearingClocks)
    return `After ${reset ? 'a reset' : 'power-up'} the core clears its history for ${rates.clearingClocks} clocks, with s_axis_tready low.`;
  if (reset) return 'A reset clears the history.';
  return targetNamed(target).hasInitialValues ? 'The history is zero at power-up; there is no reset.' : '';
}

function describeFrameStart({ video }: CoreFacts, { reset, target }: Settings): string {
  if (video) return reset ? 'After a reset the core waits for the start of a frame.' : '';
  if (reset) return 'A reset starts a frame, and leaves the line buffers as they are.';
  return targetNamed(target).hasInitialValues ? 'Power-up starts a frame.' : '';
}

function describeAdders({ filter }: AllFilterFacts, { parts, stage: { sharedSums }, isRegrouped }: Datapath): string[] {
  const blocks = parts.flatMap((part) => part.blocks);
  const [inside, around] =
    blocks.length > 1 ? [`${blocks.length} multiplier blocks`, 'them'] : ['the multiplier block', 'it'];
  return [
    `${counted(addersIn(blocks), 'adder')} in ${inside}, ${filter.structuralAdders} around ${around}.`,
    sharedSums
      ? `${counted(sharedSums, 'sum')} of samples ${sharedSums > 1 ? 'are' : 'is'} made once, and read at several delays.`
      : '',
    isRegrouped ? 'Terms have moved between the adders, to save registers.' : '',
  ];
}

export function filterContract(
  request: CoreRequest,
  datapath: Datapath,
  facts: AllFilterFacts,
  rounding: readonly string[],
  image?: Image,
): string[] {
  const { filter, scaling, rates, video, reload } = facts;
  const { length: sets } = request.problem.matrices;
  const latency = latencyOf([datapath]);
  const gains = filter.gain.map((value) => (Number.isInteger(value) ? value : Number(value.toPrecision(6))));
  return [
    describeSum(facts, image),
    ...coefficientLines(request, image !== undefined),
    ...paragraph([
      request.imaginary ? 'x and y are complex: x = x_re + j x_im.' : '',
      ...rounding,
      `Gain ${gains.join(' | ')} from a constant x to ${rates && rates.interpolate > 1 ? 'the mean of ' : ''}y, as integers.`,
      // Integer taps hold their scale in their gain.
      request.residues ? describeBinaryPoint(scaling.binaryPoint) : '',
      ...(sets > 1 && !reload ? [describeSwitching(facts, datapath), ...describeUnusedSel(sets)] : []),
    ]),
    ...paragraph([
      ...(image && !video ? describeImage(image, isAxis(request) ? 'm_axis_tuser' : 'valid') : []),
      ...(rates
        ? describePeriod(rates, latency, request.imaginary !== undefined)
        : image && video
          ? describeVideo(image, video, latency)
          : describeTiming(latency, request)),
      (image ? describeFrameStart : describeHistory)(facts, request.settings),
      rates ? describeForm(rates, filter) : '',
      ...(reload ? [] : describeAdders(facts, datapath)),
    ]),
  ];
}
