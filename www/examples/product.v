// Behavioural Verilog goes through Yosys, in this tab too.
module product(input [5:0] a, input [5:0] b, output [11:0] p);
  assign p = a * b;
endmodule
