import { expect, test } from 'vitest';
import { explore } from '#mcmgen/explore/explore.js';
import { frontOf } from '#mcmgen/explore/front.js';
import { printPage } from '#mcmgen/explore/page.js';
import { picksOf } from '#mcmgen/explore/picks.js';
import { gainsOf } from '#mcmgen/explore/response.js';
import { clocksBetween } from '#mcmgen/explore/variants.js';
import { compile } from '#mcmgen/index.js';
import { workspace } from '../support/cli.js';
import { SMALL_CORES } from '../support/small-cores.js';

const PLUGIN = `export default { algorithms: [
  { name: 'broken', serves: { matrix: true }, optimize() { throw new Error('<img src=x> is all I know'); } },
  { name: 'endless', optimize() { for (;;); } },
] };`;

const exploring = (source, options) =>
  explore({ source, options: { effort: 'fast', jobs: 1, ...options }, origin: ['-'], pluginUrls: [] });

const point = (area, rate, more) => ({ area, rate, error: 1, isForDevice: false, roundsOtherwise: false, ...more });

test('a little more speed earns no place on the front, and what asks more pushes nothing off it', () => {
  const kept = [
    point(80, 210, { isForDevice: true }),
    point(100, 200),
    point(160, 215),
    point(170, 100, { error: 0.5, roundsOtherwise: true }),
  ];
  const dropped = [point(155, 206), point(101, 150), point(90, 200, { isForDevice: true, roundsOtherwise: true })];
  expect(frontOf([...dropped, ...kept])).toEqual(kept);
});

test('the picks are the smallest, the knee and the fastest, and what saves area at the same rate', () => {
  const [slow, faithful] = [{ roundsOtherwise: true }, { roundsOtherwise: true }].map((more, at) =>
    point(50 + 60 * at, 100 + 200 * at, more),
  );
  const [small, middle, best, fast] = [point(100, 50), point(130, 200), point(150, 300), point(400, 500)];
  const hardlySmaller = point(149, 300, { isForDevice: true });
  const picks = picksOf(frontOf([slow, faithful, small, middle, best, fast, hardlySmaller]));
  expect(picks.map(({ label, design }) => [label, design])).toEqual([
    ['smallest', small],
    ['balanced', best],
    ['fastest', fast],
    ['faithful rounding', faithful],
  ]);
  expect(picksOf([small]).map(({ label }) => label)).toEqual(['smallest, fastest']);
});

test('the clocks are round, and the highest is among them', () => {
  expect(clocksBetween(41.6, 535).sort((a, b) => a - b)).toEqual([100, 200, 300, 400, 500, 535]);
  expect(clocksBetween(100, 103).sort()).toEqual([101, 102, 103]);
  expect(clocksBetween(200.5, 200)).toEqual([]);
});

test('the response of a two-tap average is a cosine', () => {
  const gains = gainsOf([0.5, 0.5], 8);
  for (let step = 0; step < 8; step++)
    expect(gains[step]).toBeCloseTo(20 * Math.log10(Math.cos((Math.PI * step) / 16)));
});

test('it outlives a broken algorithm, keeps text as text, and gives commands that build each design', () => {
  const name = '<b>&.txt';
  const { mcmgen, read } = workspace({ [name]: '5 -3\n7 9\n', 'plugin.mjs': PLUGIN });
  const common = [name, '--matrix', '--effort', 'fast', '--plugin', 'plugin.mjs'];
  const { status, stdout, stderr } = mcmgen([
    'explore',
    ...common,
    '--all',
    '--time-limit',
    '600',
    '--jobs',
    '1',
    '-o',
    'r.html',
  ]);
  expect(status).toBe(0);
  expect(stderr).toContain('--algorithm broken gave no design: <img src=x>');
  const page = read('r.html');
  expect(page).not.toMatch(/<b>|<img|<script|Frequency response/);
  expect(page).toContain('&#60;b&#62;&#38;.txt');

  expect(stdout).toMatch(/^A {2}smallest.*mcmgen synth .*^B .*fastest.*--clock \d+/ms);
  const rows = stdout.split('\n').filter((line) => /^[* ] +\d/.test(line));
  expect(rows.some((row) => /--algorithm csd .*--pipeline|--pipeline .*also.* csd/.test(row))).toBe(true);
  const [, figures, flags] = /^\*([\d. ]+)(--[^(]*)/.exec(rows.findLast((row) => row.startsWith('*')));
  mcmgen(['synth', ...common, ...flags.trim().split(' '), '--report', 'r.json']);
  const { estimate, latency, adders, depth } = JSON.parse(read('r.json'));
  expect(figures.trim().split(/ +/).map(Number).slice(0, 6)).toEqual([
    estimate.luts,
    estimate.flipFlops,
    estimate.delayNs,
    latency,
    adders,
    depth,
  ]);
});

test('an algorithm that never ends is stopped', () => {
  const { mcmgen } = workspace({ 'plugin.mjs': PLUGIN });
  const { status, stderr } = mcmgen('explore --coeffs 7 --plugin plugin.mjs --algorithm endless --time-limit 2');
  expect([status, stderr]).toEqual([1, expect.stringContaining('did not finish in time, of endless')]);
});

test('options that are given do not vary, and reals get their response', async () => {
  const exploration = await exploring('0.11 0.7 0.11', { algorithm: 'csd', enable: true, timeLimit: 600 });
  expect(exploration.designs.every(({ report }) => report.algorithm === 'csd' && report.latency > 0)).toBe(true);
  expect(
    (await printPage(exploration, 'f')).split('Frequency response')[1].match(/<polyline class="line/g),
  ).toHaveLength(2);
});

test.for([
  ['fir', '--coeffs 23,45,23 --output-shift 6 --target ice40 --clock 80', 'faithful rounding'],
  [
    'fir',
    '--coeffs 1,9,9,1 --decimate 2 --serial digits --clock 100 --target ice40',
    'smallest: the least area at 100 MHz',
  ],
  ['conv2d', '--coeffs 1,3;7,5 --image-width 9 --interface axis-video --target series7 --clock 150', 'device cells'],
])('each pick is what its command builds: %s %s', ([core, options, label]) => {
  const { mcmgen, read } = workspace();
  const { stdout } = mcmgen(
    `explore --core ${core} ${options} --input-width 8 --algorithm csd --effort fast --jobs 1 --time-limit 600`,
  );
  expect(stdout).toContain(label);
  const picks = [...stdout.matchAll(/(\d+) LUTs, (\d+) flip-flops?\), (\d+) MHz, latency (\d+).*\n +mcmgen (.*)/g)];
  expect(picks.length).toBeGreaterThan(0);
  for (const [, luts, flipFlops, mhz, latency, command] of picks) {
    expect(mcmgen(`${command.replaceAll("'", '')} --report r.json`).status).toBe(0);
    const { estimate, ...report } = JSON.parse(read('r.json'));
    expect([estimate.luts, estimate.flipFlops, Math.floor(estimate.mhz), report.latency].join()).toBe(
      [luts, flipFlops, mhz, latency].join(),
    );
  }
});

test('a fault of the request is one error', async () => {
  await expect(exploring('7 x 9', {})).rejects.toMatchObject({ code: 'bad-number' });
  await expect(exploring('7', { algorithm: 'nonesuch' })).rejects.toMatchObject({ code: 'unknown-algorithm' });
  await expect(exploring('7', { clock: 9000 })).rejects.toMatchObject({ code: 'clock-unreachable' });
  expect(workspace().mcmgen('explore --coeffs 1,2 --decimate 2').stderr).toContain('give --core fir');
});

/** How far down the texts with this label stand, each height once. */
function heightsOf(svg, label) {
  const texts = [...svg.matchAll(new RegExp(`y="([-\\d.]+)"[^>]*>${label}</text>`, 'g'))];
  return [...new Set(texts.map(([, y]) => Number(y)))].sort((a, b) => a - b);
}

test.each([
  ['small', []],
  ['large', Array.from({ length: 300 }, (_, at) => 1001 + 74 * at)],
])('a %s graph is drawn with a row for each stage', async (_, more) => {
  const { render, report } = await compile([7, 9, 45, ...more], { algorithm: 'csd', pipeline: true });
  const svg = await render('svg');
  const stages = Array.from({ length: report.latency }, (_, at) => heightsOf(svg, `stage ${at + 1}`)[0]);
  expect(svg.match(/<ellipse/g)).toHaveLength(report.adders);
  expect(heightsOf(svg, '[^<]*\\d\\*x')).toEqual(stages);
  expect(heightsOf(svg, 'x')[0]).toBeLessThan(stages[0]);
  expect(heightsOf(svg, 'y\\d+')[0]).toBeGreaterThan(stages.at(-1));
});

test.for(Object.entries(SMALL_CORES))('%s is explored', async ([core, { source, options, facts, isRounded }]) => {
  const { designs, picks } = await exploring(source, { ...options, core, clock: 50, timeLimit: 600 });
  expect(designs.every(({ report }) => facts in report)).toBe(true);
  expect(picks[0].design.command).toMatch(new RegExp(`^mcmgen ${core} `));
  expect(picks[0].design.error > 0).toBe(isRounded);
});

test('the clocks are tried on a part whose clock network has a limit', async () => {
  const { designs } = await exploring('7 45', { target: 'ice40', algorithm: 'csd', timeLimit: 600 });
  expect(new Set(designs.flatMap(({ variant }) => variant.clock ?? [])).size).toBeGreaterThan(1);
});

test('what a project file states does not vary, and its checks are not run', () => {
  const { mcmgen } = workspace({
    'p.toml': 'command = "fir"\ncoeffs = [23, 45]\nclock = 80\noutput-shift = 4\nmax-luts = 0\n',
  });
  const { stdout } = mcmgen('explore --core build p.toml --effort fast --jobs 1 --time-limit 600');
  expect(stdout).toMatch(/the least area at 80 MHz.*mcmgen build p.toml --effort fast --round /s);
  expect(stdout).not.toContain('--clock');
});
