// It uses a package, an enum, a struct and `inside`, which need a Yosys with read_slang.
package alu_pkg;
  typedef enum logic [1:0] {ADD, SUB, MASK, HOLD} op_e;
  typedef struct packed {
    logic [1:0] a;
    logic [1:0] b;
  } operands_t;
endpackage

module alu
  import alu_pkg::*;
(
    input  logic       clk,
    input  logic       rst_n,
    input  logic [1:0] op,
    input  operands_t  operands,
    output logic [1:0] result
);
  always_ff @(posedge clk, negedge rst_n)
    if (!rst_n) result <= '0;
    else if (op inside {ADD, SUB})
      result <= op == ADD ? operands.a + operands.b : operands.a - operands.b;
    else if (op == MASK) result <= operands.a & operands.b;
endmodule
