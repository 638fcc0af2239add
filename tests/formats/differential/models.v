// What the cells of the test's libraries do, written from the Liberty manual's description.

module MUX(input S, A, B, output Y);
  buf (Y, S ? A : B);
endmodule

module TRI(input A, E, output Y);
  bufif1 (Y, A, E);
endmodule

module NAND(input A, B, output Y);
  nand (Y, A, B);
endmodule

// A flip-flop or a latch. BOTH is its clear_preset_var1, and `any` is what it takes for an x.
module storage #(parameter IS_LATCH = 0, BOTH = "L", INITIAL = 1'bx)
    (output reg q, input data, clock, clear, preset, any);
  reg state = INITIAL;
  initial q = INITIAL;
  always @(state) q <= #1 state;

  always @(clear, preset, any)
    if (clear && preset)
      case (BOTH)
        "L": state = 0;
        "H": state = 1;
        "X": state = any;
      endcase
    else if (clear) state = 0;
    else if (preset) state = 1;

  wire both = clear && preset;
  always @(posedge both) if (BOTH == "T") state = !state;

  always @(posedge clock) if (!IS_LATCH && !clear && !preset) state = data;
  always @(clock, data, clear, preset) if (IS_LATCH && clock && !clear && !preset) state = data;
endmodule
