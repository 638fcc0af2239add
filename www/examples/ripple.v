// Four full adders in a chain.
module adder(input [3:0] a, input [3:0] b, output [4:0] sum);
  wire c1, c2, c3;
  full_adder bit0(a[0], b[0], 1'b0, sum[0], c1);
  full_adder bit1(a[1], b[1], c1,   sum[1], c2);
  full_adder bit2(a[2], b[2], c2,   sum[2], c3);
  full_adder bit3(a[3], b[3], c3,   sum[3], sum[4]);
endmodule

module full_adder(input x, input y, input in, output s, output out);
  assign s = x ^ y ^ in;
  assign out = (x & y) | (in & (x | y));
endmodule
