// Multiply and accumulate.
module mac (
    input clk,
    input rst_n,
    input enable,
    input [3:0] a,
    input [3:0] b,
    output reg [7:0] total
);
  always @(posedge clk or negedge rst_n)
    if (!rst_n) total <= 0;
    else if (enable) total <= total + a * b;
endmodule
