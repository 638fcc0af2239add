// A 4-bit ripple-carry adder.
module adder (
    input  [3:0] a,
    input  [3:0] b,
    output [4:0] sum
);
  wire [4:0] carry;
  assign carry = {a & b | (a ^ b) & carry[3:0], 1'b0};
  assign sum   = {1'b0, a ^ b} ^ carry;
endmodule
