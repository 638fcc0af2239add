module booth(input [3:0] a, input [3:0] b, output [7:0] p);
  wire [5:0] low, high, first;
  wire low_negative, high_negative;
  row row0(a, {b[1:0], 1'b0}, low, low_negative);
  row row1(a, b[3:1], high, high_negative);
  adder6 complete(low, 6'b0, low_negative, first);
  adder6 add({{2{first[5]}}, first[5:2]}, high, high_negative, p[7:2]);
  assign p[1:0] = first[1:0];
endmodule

// The digit times a. If it is negative, `bits` is inverted, and the adder adds the missing 1.
module row(input [3:0] a, input [2:0] group, output [5:0] bits, output negative);
  wire [5:0] once = {{2{a[3]}}, a};
  wire is_one = group[1] ^ group[0];
  wire is_two = (group[2] ^ group[1]) & ~is_one;
  assign negative = group[2];
  assign bits = (once & {6{is_one}} | {once[4:0], 1'b0} & {6{is_two}}) ^ {6{negative}};
endmodule

module adder6(input [5:0] x, input [5:0] y, input in, output [5:0] s);
  wire [6:0] c;
  wire [5:0] half = x ^ y;
  assign c[0] = in;
  assign c[6:1] = (x & y) | (half & c[5:0]);
  assign s = half ^ c[5:0];
endmodule
