// A 4-bit carry-lookahead adder. One carry lacks its last term.
module adder (
    input  [3:0] a,
    input  [3:0] b,
    output [4:0] sum
);
  wire [3:0] g = a & b;
  wire [3:0] p = a ^ b;
  wire [4:0] carry;
  assign carry[0] = 1'b0;
  assign carry[1] = g[0];
  assign carry[2] = g[1] | p[1] & g[0];
  assign carry[3] = g[2] | p[2] & g[1];
  assign carry[4] = g[3] | p[3] & carry[3];
  assign sum = {1'b0, p} ^ carry;
endmodule
