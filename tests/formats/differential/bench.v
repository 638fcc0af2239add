// Runs one pair from a state and inputs, and then for STEPS random steps. It prints the seed and a
// word for each way in which the two sides differed. The test fills in the words in capitals.
module pairSEED;
  reg [3:0] a = DATA;
  reg [5:0] k = CONTROLS;
  reg [7:0] state = STATE;
  reg outside = OUTSIDE, is_outside_on = 1, fill = 0;
  // Up to 2 the bench loads the registers, at 3 the circuit runs, and at 4 the bench clocks it.
  reg [2:0] stage = 0;
  reg ticking = 0, opening = 0;
  integer seed = SEED, step, choice, at;

  wire [WIDTH - 1:0] gold_y, revised_y;
  wire gold_pad, revised_pad;
  bufif1 (pull0, pull1) (gold_pad, outside, is_outside_on), (revised_pad, outside, is_outside_on);
  top_goldSEED gold (a, k[0], k[1], k[2], k[3], k[4], k[5], gold_y, gold_pad);
  top_revisedSEED revised (a, k[0], k[1], k[2], k[3], k[4], k[5], revised_y, revised_pad);

  reg [8:0] found = 0;
  task compare;
    begin
      #20;
      for (at = 0; at < WIDTH; at = at + 1)
        if (gold_y[at] !== 1'bx && gold_y[at] !== revised_y[at]) found[0] = 1;
      if (gold.shown !== revised.shown) found[1] = 1;
      for (at = 0; at < 8; at = at + 1) if (gold.shown[at] === 1'bx) found[8] = 1;
      is_outside_on = 0;
      #1 if (gold_pad !== 1'bx && gold_pad !== revised_pad) found[0] = 1;
      is_outside_on = 1;
      #1;
    end
  endtask

  initial begin
    #20 if (|(gold.shown ^ revised.shown) === 1'b1) found[2] = 1;
    repeat (2) begin
      stage = 0;
      #20 ticking = 0;
      #20 {ticking, opening} = 2'b11;
      #20 opening = 0;
      repeat (3) #20 stage = stage + 1;
      compare;
      if (gold.clocks !== revised.clocks) found[3] = 1;
      if (gold.forced !== revised.forced) found[4] = 1;
      if (gold.levels !== revised.levels) found[5] = 1;
      if (|{gold.toggles, revised.toggles} === 1'b1) found[7] = 1;
      for (step = 0; step < STEPS; step = step + 1) begin
        // One input moves at a time, so that resets come and go between the edges of the clocks.
        choice = {$random(seed)} % 11;
        if (choice < 8) k[choice % 6] = !k[choice % 6];
        else {a, outside} = $random(seed);
        compare;
      end
      ticking = 0;
      #20 stage = 4;
      #20 ticking = 1;
      #20 if (gold.shown !== revised.shown) found[6] = 1;
      fill = 1;
    end
    $write("SEED");
    if (found[0]) $write(" output");
    if (found[1]) $write(" state");
    if (found[2]) $write(" initial");
    if (found[3]) $write(" clock");
    if (found[4]) $write(" forced");
    if (found[5]) $write(" level");
    if (found[6]) $write(" next");
    if (found[7]) $write(" toggles");
    if (found[8]) $write(" lost");
    $display;
  end
endmodule
