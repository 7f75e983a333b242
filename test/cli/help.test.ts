import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';

const flagsIn = (text) => [...new Set(text.match(/(?<![\w-])--[a-z][a-z-]*/g))].sort();
const explainedIn = (text) => text.match(/^ {2}(-\w, )?--/gm).length;

test.for(['synth', 'fir', 'conv2d', 'iir', 'cic', 'resample', 'goertzel', 'net', 'build', 'explore', 'design'])(
  '%s --help explains a few options, and names all',
  (command) => {
    const { mcmgen } = workspace();
    const [short, all] = ['--help', '--help-all'].map((flag) => mcmgen([command, flag]));
    expect([short.status, all.status]).toEqual([0, 0]);
    expect(explainedIn(short.stdout)).toBeLessThanOrEqual(25);
    expect(explainedIn(all.stdout)).toBeGreaterThan(35);
    const listed = flagsIn(all.stdout.match(/^ {2}(-\w, )?--\S+/gm).join(' '));
    expect(flagsIn(short.stdout)).toEqual(expect.arrayContaining(listed));
  },
);
