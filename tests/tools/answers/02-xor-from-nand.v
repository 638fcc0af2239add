module exclusive_or(input a, input b, output y);
  wire n, p, q;
  nand g1(n, a, b), g2(p, a, n), g3(q, b, n), g4(y, p, q);
endmodule
