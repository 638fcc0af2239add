// alu.sv, synthesised by Yosys onto the cells of examples/cells.lib.
module alu(clk, rst_n, op, operands, result);
  input clk;
  wire clk;
  input rst_n;
  wire rst_n;
  input [1:0] op;
  wire [1:0] op;
  input [3:0] operands;
  wire [3:0] operands;
  output [1:0] result;
  wire [1:0] result;
  wire _00_;
  wire _01_;
  wire _02_;
  wire _03_;
  wire _04_;
  wire _05_;
  wire _06_;
  wire _07_;
  wire _08_;
  wire _09_;
  wire _10_;
  wire _11_;
  wire _12_;
  wire _13_;
  wire _14_;
  wire _15_;
  wire _16_;
  wire _17_;
  wire _18_;
  INV _19_ (
    .A(result[1]),
    .Y(_02_)
  );
  INV _20_ (
    .A(op[1]),
    .Y(_03_)
  );
  NOR2 _21_ (
    .A(_02_),
    .B(_11_),
    .Y(_12_)
  );
  AOI21 _22_ (
    .A(op[1]),
    .B(op[0]),
    .C(_05_),
    .Y(_13_)
  );
  AOI21 _23_ (
    .A(_09_),
    .B(_13_),
    .C(_12_),
    .Y(_14_)
  );
  OAI21 _24_ (
    .A(_09_),
    .B(_10_),
    .C(_14_),
    .Y(_01_)
  );
  XOR2 _25_ (
    .A(operands[0]),
    .B(operands[2]),
    .Y(_15_)
  );
  NAND2 _26_ (
    .A(_03_),
    .B(_15_),
    .Y(_16_)
  );
  OAI21 _27_ (
    .A(result[0]),
    .B(_04_),
    .C(op[1]),
    .Y(_17_)
  );
  AOI21 _28_ (
    .A(operands[0]),
    .B(operands[2]),
    .C(op[0]),
    .Y(_18_)
  );
  OAI21 _29_ (
    .A(_17_),
    .B(_18_),
    .C(_16_),
    .Y(_00_)
  );
  INV _30_ (
    .A(op[0]),
    .Y(_04_)
  );
  INV _31_ (
    .A(operands[1]),
    .Y(_05_)
  );
  OAI21 _32_ (
    .A(operands[2]),
    .B(op[0]),
    .C(operands[0]),
    .Y(_06_)
  );
  AOI21 _33_ (
    .A(operands[2]),
    .B(op[0]),
    .C(_06_),
    .Y(_07_)
  );
  NOR2 _34_ (
    .A(op[1]),
    .B(_07_),
    .Y(_08_)
  );
  XOR2 _35_ (
    .A(operands[3]),
    .B(_08_),
    .Y(_09_)
  );
  NAND2 _36_ (
    .A(_03_),
    .B(_05_),
    .Y(_10_)
  );
  NAND2 _37_ (
    .A(op[1]),
    .B(op[0]),
    .Y(_11_)
  );
  DFFR _38_ (
    .CK(clk),
    .D(_00_),
    .Q(result[0]),
    .RN(rst_n)
  );
  DFFR _39_ (
    .CK(clk),
    .D(_01_),
    .Q(result[1]),
    .RN(rst_n)
  );
endmodule
