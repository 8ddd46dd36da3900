-- The netlist reader, the rule check and the command line: what they accept, and how they refuse.

local harness = require "harness"
local equal, contains, exits = harness.equal, harness.contains, harness.exits

local function check(text, ...)
  return harness.wirewrap("check", harness.write("board.wire", text), ...)
end

for _, case in ipairs({
  { "U1 74LS257 1=S\n   5Y=OUT", ":2:4: U1 (74LS257) has no pin '5Y'" },
  { "U1 74LS74 1CKL=A", "did you mean '1CLK'?" },
  { "U1 74LS00 15=A", ":1:11: U1 (74LS00) has no pin '15'; its pins are 1 to 14" },
  { "U1 74SL00", ":1:4: the library has no part '74SL00'; did you mean '74" },
  { "U1 74LS00 1=A\nU1 74LS00", ":2:1: U1 is already on the board" },
  { "U1 74LS00 1=A 1A=B", ":1:15: pin 1 (1A) of U1 is already connected" },
  { "U1 74LS00 7=A", ":1:11: pin 7 of U1 (74LS00) is its GND supply" },
  { "U1 74LS244 A=D[0:6]", ":1:12: 'A' is 8 pins, but 'D[0:6]' is 7 nets" },
  { "U1 74LS244 A=D[0:7", ":1:14: 'D[0:7': a range is written like" },
  { "U1 74LS244 A=D[0:99999]", ":1:14: 'D[0:99999]': a list holds at most 1024" },
  { "U1 74LS00 1 = A", ":1:11: expected PIN=NET" },
  { "U1 74LS00\n1=A", ":2:1: expected a package" },
  { "Y1 OSC out=A", ":1:1: Y1 (OSC): needs freq=" },
  { "Y1 OSC freq=fast", ":1:13: freq of Y1 is 'fast'; expected a frequency" },
  { "Y1 OSC frq=1MHz", "did you mean 'freq'?" },
  { "Y1 OSC freq=$speed", ":1:13: no option 'speed' is declared above" },
  { "U1 PAL16L8 1=A", ":1:1: U1 is a blank PAL" },
  { "U1 2716 file=nothing.bin", ":1:14: cannot read" },
  { 'include "board.wire"', ":1:9: " },
  { 'title "open', ":1:7: this quote is never closed" },
  { "option a=1\nif a=1\nU1 74LS00", ":2:1: this 'if' has no 'end'" },
  { "# nothing", ":1:1: the netlist has no parts" },
  { "U1 74LS00\n\26U2 74LS00", ":2:1: this is not a text file, or has a stray" },
  { "U1 74LS00 1=" .. ("A"):rep(5000), ":1:1: the line is longer than the limit" },
  { "U1 74LS04 1=A 2=Y\nU2 74LS00 1,2=A 3=Y", ":2:17: net Y has two totem-pole outputs: U1.2 (74LS04) and U2.3" },
  { "U1 74LS04 2=GND", ":1:11: the output U1.2 (74LS04) is tied to GND" },
}) do
  harness.test("a netlist is refused: " .. case[2], function()
    contains(exits(check(case[1]), 2).stderr, case[2])
  end)
end

harness.test("undriven inputs and nets with one end are warnings, with the name that was meant", function()
  local netlist = "Y1 OSC freq=1MHz out=CLOCK\nU1 74LS74 1CLK=CLCOK 1D=/Q 1/Q=/Q 1/CLR=VCC\n"
  local result = exits(check(netlist), 0)
  assert(result.stderr:match(":2:11: warning: net CLCOK is undriven[^\n]*did you mean 'CLOCK'"), result.stderr)
  contains(result.stderr, ":1:22: warning: net CLOCK has only one end; did you mean 'CLCOK'?")
  contains(result.stderr, "U1 (74LS74) has undriven inputs, which float high: pin 4 (1/PRE)")
  exits(check(netlist, "--strict"), 2)
end)

harness.test("check counts parts, nets, and documented and inferred connections", function()
  contains(check("U1 74LS244 A=A[0:7] Y?=Y[0:7] 1=GND 19?=GND\nR1 PULLUP NET=A0").stdout,
    "2 parts, 16 nets; connections: 10 documented, 9 inferred")
end)

harness.test("a netlist reads alike however it was saved", function()
  local text = "# Zähler\nY1 OSC freq=4MHz out=CLK\nU1 74LS161 CLK=CLK /CLR=VCC\n\tQA=Q0\n"
  local function utf16(order)
    return (("\u{feff}" .. text):gsub(utf8.charpattern, function(character)
      return string.pack(order .. "I2", utf8.codepoint(character))
    end))
  end
  for _, variant in ipairs({
    text:gsub("\n", "\r\n") .. "\26", (text:gsub("\n", "\r")), "\u{feff}" .. text, utf16("<"), utf16(">"),
    (text:gsub("ä", "\xe4")), text:lower(), (text:gsub(" ", "\t")), (text:gsub("out=CLK", "OUT=clk")),
  }) do
    contains(exits(check(variant), 0).stdout, "2 parts, 2 nets; connections: 4 documented")
  end
end)

harness.sim("cards keep their own names, share a connector, and follow their options", {
  board = not sim and harness.write("cards/card.wire", [[
option invert=yes choices=yes,no
if invert=yes
  U1 74LS04 1=IN 2=INNER
else
  U1 74LS08 1,2=IN 3=INNER
end
U2 74LS08 1,2=INNER 3=OUT
]]) and harness.write("cards/host.wire", [[
connector BUS IN
card first  "card.wire" BUS OUT=A
card second "card.wire" BUS OUT=B
]]),
  args = { "--set", "second:invert=no", "--fault", "first:U2=+1us" },
}, function()
  sim.net("IN"):drive(0)
  sim.wait("100ns")
  equal(sim.net("first:INNER,second:U1.3,A,B"):levels(), "0001")
  sim.wait("1us")
  equal(sim.net("A"):get(), 1)
end)

harness.test("a mistake in a PAL or a PROM that a board names has its own place", function()
  harness.write("bad.pal", "CHIP X PAL14L4\nA B NC NC NC NC NC NC NC GND\nNC NC NC /Y NC NC NC NC NC VCC\n"
    .. "EQUATIONS\nY = A * C\n")
  harness.write("bad.prom", "sum 0004\n0: 01 02\n")
  harness.write("long.bin", ("\0\1"):rep(17))
  contains(exits(check("U1 PAL14L4 file=bad.pal"), 2).stderr, "bad.pal:5:9: ")
  contains(exits(check("U1 82S123 file=bad.prom"), 2).stderr, "bad.prom:1:")
  contains(exits(check("U1 82S123 file=long.bin"), 2).stderr, "has 34 bytes, but U1 (82S123) holds 32")
end)

harness.sim("--load rom= fills a board's only ROM, and a short image repeats", {
  netlist = "U9 2716\n",
  args = function()
    return { "--load", "rom=" .. harness.write("short.bin", "\0\1\2\3") }
  end,
}, function()
  equal(sim.part("U9"):peek(2047), 3)
end)

for _, case in ipairs({
  { "--for 5", "--for 5: expected a time" },
  { "--fro 5ms", "did you mean '--for'?" },
  { "--for", "--for: expected TIME" },
  { "--corner slow", "--corner slow: expected min, typ, max or random" },
  { "--engine fast", "--engine fast: expected compiled or reference" },
  { "--seed -1", "--seed -1: expected a whole number" },
  { "--no-pass all", "--no-pass all: the passes are" },
  { "--set power_on_rest=1ms", "did you mean 'power_on_reset'?" },
  { "--set power_on_reset=soon", "--set power_on_reset=soon: time of R114 is 'soon'" },
  { "--set rom_size=4K", "--set rom_size=4K: the choices for rom_size are 8K, 16K and 32K" },
  { "--load rom", "--load rom: expected REF=FILE" },
  { "--load U203=x", "--load U203=x: that part is no ROM, PROM or PAL" },
  { "--load rom=missing.bin", "--load rom=missing.bin: cannot read 'missing.bin'" },
  { "--fault U203.15=1", "--fault U203.15=1: U203 (74LS86) has no pin '15'" },
  { "--fault U999=removed", "--fault U999=removed: the board has no part 'U999'" },
  { "--fault U203.8=0z", "--fault U203.8=0z: U203.8 is no three-state output; use =0" },
  { "--fault U203=broken", "--fault U203=broken: expected REF.PIN=0" },
  { "--fault U203.7=1", "U203.7 carries no signal" },
  { "--wave x.png", "x.png: the name of a dump ends in .fst or .vcd" },
  { "--wave /no/such/folder/x.fst", "x.fst: cannot write it" },
  { "--wave x.vcd --probe SPHII", "--probe SPHII: the board has no net 'SPHII'; did you mean 'SPHI'?" },
  { "--report /no/such/folder/r.json", "r.json: expected a file in a folder" },
  { "--script missing.lua", "missing.lua: cannot read" },
}) do
  harness.test("an option is refused: " .. case[1], function()
    contains(exits(harness.shell(harness.command("run", "z100") .. " " .. case[1]), 2).stderr, case[2])
  end)
end

harness.test("an unknown board or command is refused", function()
  contains(exits(harness.wirewrap("run", "z101"), 2).stderr, "neither a file nor a shipped board (advantage, ")
  contains(exits(harness.wirewrap("rnu", "z100"), 2).stderr, "did you mean 'run'?")
end)

harness.finish()
