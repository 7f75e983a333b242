// The controller of a 2-D filter: it knows where each pixel lies, and so which results count and where the border is.

import type { Dataflow } from '../dataflow/dataflow.js';
import { equals } from '../netlist/counter.js';
import { allOf, type Expression, logic, not, type Signal, whole } from '../netlist/expression.js';
import { centreOf, type Image, lagOf, marginOf, type Threshold } from '../spec/image.js';
import type { CoreOptions } from '../spec/options.js';
import { EVERY_STEP } from '../spec/rhythm.js';
import type { Spec, SpecSignal } from '../spec/spec.js';
import { maxOf, minOf, range } from '../support/collections.js';
import { frame } from './framing.js';
import { runsOf } from './history.js';
import { PixelCounter } from './position.js';
import { addSelPort } from './shell.js';
import { type Controller, type Front, Pipeline } from './stream.js';
import type { RasterWiring } from './wiring.js';

/** A RAM of two words and its output register. */
const LEAST_RAM_DELAY = 3;
/** One shift-register cell holds this much of a row. */
const LONGEST_SHIFTED_GAP = 32;
/** A schedule moves few registers between the rows of an image, unless it makes whole rows early. */
const MOST_MOVED = 8;

/** The delay of a line buffer in RAM: the fewest steps from one row of a word's readers to the next, less what the schedule moves. */
function ramDelayOf(
  { width, kernel }: Image,
  flow: Dataflow,
  lineBuffer?: CoreOptions['lineBuffer'],
): number | undefined {
  const least = width - kernel[0].length;
  if (lineBuffer ? lineBuffer === 'shift' : least <= LONGEST_SHIFTED_GAP) return undefined;
  const gap = minOf([...runsOf(flow), { run: width }], ({ run }) => (run > least ? Math.min(run, width) : width));
  const stages = flow.nodes.map(({ stage }) => stage);
  const moved = flow.hasGaps
    ? 0
    : Math.min(MOST_MOVED, maxOf(stages, (stage) => stage) - minOf(stages, (stage) => stage));
  return gap - 1 - moved >= LEAST_RAM_DELAY ? gap - 1 - moved : undefined;
}

const isInside = (position: PixelCounter, image: Image): Expression =>
  logic('and', ...(['row', 'column'] as const).map((axis) => position.reached({ axis, least: marginOf(image)[axis] })));

type RasterFront = Omit<Front, 'pipeline' | 'stages' | 'site' | 'wiring'> &
  Pick<RasterWiring, 'position' | 'framed' | 'lagging'>;

/** Every beat is a pixel and has a result. The mark `user` says whether its window lies in the image. */
function unframed(pipeline: Pipeline, image: Image, sel?: Signal): RasterFront {
  const { builder, upstream } = pipeline;
  const { width, height, kernel } = image;
  pipeline.takesWhile();
  const occupied = upstream.isValid && builder.assign({ name: 'occupied' }, whole(upstream.isValid));
  builder.section('position in the image');
  // Without a height the count stops once the window is in the image.
  const size = { width, rows: height ?? kernel.length, wraps: height !== undefined };
  const position = new PixelCounter(builder, '', size, allOf(builder.enable, occupied && whole(occupied)));
  const user = builder.assign({ name: 'in_image' }, isInside(position, image));
  return {
    inputs: upstream.words,
    sel,
    occupied,
    complete: occupied,
    marks: { last: upstream.marks.last, user },
    position: position.wiring,
  };
}

function video(
  pipeline: Pipeline,
  image: Image,
  flags: readonly Threshold[],
  inputs: readonly SpecSignal[],
  selPort?: Signal,
): RasterFront {
  const { builder } = pipeline;
  const { width, height = Infinity, planes } = image;
  const { framed, position } = frame(pipeline, image, selPort);
  const [centre, margin] = [centreOf(image), marginOf(image)];
  const hasPixel = whole(framed.hasPixel);
  const step = { enable: logic('and', builder.enable as Expression, whole(framed.moves)) };
  const named = (name: string, ...all: Expression[]): Signal => builder.assign({ name }, logic('and', ...all));
  const lineEnd = { axis: 'column', least: width - 1 } as const;

  builder.section('position of the results');
  const isFirst = named(
    'is_first',
    hasPixel,
    position.isAt({ row: margin.row + centre.row, column: margin.column + centre.column }),
  );
  const begins =
    centre.row > 0
      ? named('centre_begins', hasPixel, position.reached(lineEnd), equals(position.wiring.row, centre.row - 1))
      : undefined;
  const middle = begins
    ? new PixelCounter(builder, 'centre_', { width, rows: height, wraps: false }, step.enable, whole(begins))
    : position;
  const words = [...framed.planes, ...flags.map((flag, at) => named(inputs[planes + at].name, middle.reached(flag)))];
  const built = { inputs: words, occupied: framed.moves, position: position.wiring, framed };
  if (lagOf(image) === 0) {
    const marks = { user: isFirst, last: named('is_last', position.reached(lineEnd)) };
    return { ...built, sel: framed.sel, complete: named('complete', hasPixel, isInside(position, image)), marks };
  }

  function delays(first: Signal): Signal[] {
    const line = [first];
    for (const at of range(centre.column))
      line.push(builder.register({ name: `${first.name}_d${at + 1}` }, whole(line[at]), step));
    return line;
  }
  const endsLine = delays(named('centre_ends_line', middle.reached(lineEnd)));
  const endsFrame = delays(
    named('centre_ends_frame', middle.reached(lineEnd), middle.reached({ axis: 'row', least: height - 1 })),
  );
  const [giving, isNewest] = ['giving', 'is_newest'].map((name) => builder.declareRegister({ name }, 1));
  // A frame that is cut gives no more results, since their windows would reach into the next.
  const goesOn = logic('and', whole(giving), not(logic('and', whole(framed.wasCut), whole(isNewest))));
  const hasResult = whole(builder.assign({ name: 'in_results' }, logic('or', whole(isFirst), goesOn)));
  builder.drive(giving, logic('and', hasResult, not(whole(endsFrame[centre.column]))), step);
  builder.drive(isNewest, logic('or', whole(isFirst), logic('and', whole(isNewest), not(whole(framed.started)))), step);
  const heldSel =
    framed.sel &&
    builder.register({ name: 'result_sel' }, whole(framed.sel), { enable: logic('and', step.enable, whole(isFirst)) });
  return {
    ...built,
    sel:
      heldSel &&
      builder.select({ name: 'sel_in_force' }, whole(isFirst), [whole(heldSel), whole(framed.sel as Signal)]),
    complete: named('complete', whole(framed.moves), hasResult),
    marks: { user: isFirst, last: endsLine[centre.column] },
    lagging: { centre: begins && middle.wiring, begins, endsLine, endsFrame, giving, isNewest, heldSel },
  };
}

/** The inputs of `spec` are the planes, and then `flags`. */
export function rasterController(
  image: Image,
  spec: Spec,
  flags: readonly Threshold[],
  options: CoreOptions,
): Controller {
  const isVideo = options.interface === 'axis-video';
  return {
    lanes: spec.inputs.slice(0, image.planes),
    rhythm: EVERY_STEP,
    latency: Number(isVideo),
    open(builder, upstream, flow) {
      const pipeline = new Pipeline(builder, upstream);
      const selPort = addSelPort(builder, spec.configurations);
      const { position, framed, lagging, ...front } = isVideo
        ? video(pipeline, image, flags, spec.inputs, selPort)
        : unframed(pipeline, image, selPort);
      // No result depends on what came before its frame, and without a reset the rows can be shift-register cells.
      const site = { historyIgnoresReset: true, ramDelay: ramDelayOf(image, flow, options.lineBuffer) };
      return {
        ...front,
        pipeline,
        stages: 0,
        site,
        wiring: { kind: 'raster', image, flags, selPort, position, framed, lagging },
      };
    },
  };
}
