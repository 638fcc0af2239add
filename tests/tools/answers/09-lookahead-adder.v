// Every carry straight from generate and propagate.
module adder(input [3:0] a, input [3:0] b, output [4:0] sum);
  wire [3:0] g = a & b;
  wire [3:0] p = a ^ b;
  wire c1 = g[0];
  wire c2 = g[1] | p[1] & g[0];
  wire c3 = g[2] | p[2] & g[1] | p[2] & p[1] & g[0];
  wire c4 = g[3] | p[3] & g[2] | p[3] & p[2] & g[1]
                 | p[3] & p[2] & p[1] & g[0];
  assign sum = {c4, p ^ {c3, c2, c1, 1'b0}};
endmodule
