import { expect, test } from 'vitest';
import { readMachine } from '#mcmgen/check/machine.js';

// The rewriting takes the gates in this order, and grows without end if a chain lies between those of one full adder.
test.for(['first | second', 'second | first'])('the gates of %s keep the order of the text', async (both) => {
  const verilog = `module top(input [3:0] x, output y);
    wire first, second, last;
    assign y = ~last;
    assign first = x[0] & x[1];
    assign second = x[2] & x[3];
    assign last = ${both};
  endmodule`;
  const { wire } = await readMachine(verilog, 'top', false);
  expect(wire('first')[0]).toBeLessThan(wire('second')[0]);
});
