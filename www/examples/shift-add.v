// Long multiplication, one row at a time.
module product(input [5:0] a, input [5:0] b, output reg [11:0] p);
  integer row;
  always @* begin
    p = 0;
    for (row = 0; row < 6; row = row + 1)
      if (b[row]) p = p + (a << row);
  end
endmodule
