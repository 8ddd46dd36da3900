-- Small, valid inputs for each of the fuzzer's targets. Each function returns a list of them.

local bench = require "verify_bench"
local harness = require "harness"
local words = require("function_table").words

local seeds = {}

local BOARD = [[
title "A counter"
option speed=4MHz choices=4MHz,8MHz "the clock"
connector P1 Q[0:3] /RESET
if speed=4MHz
  Y1 OSC freq=$speed out=CLK
else
  Y1 CRYSTAL freq=8MHz 1=CLK
end
sheet counter
U1 74LS161 1=/RESET 2=CLK 7,9,10?=VCC DATA=GND Q=Q[0:3] # counts
U2 82S123 A[0:3]=Q[3:0] A4=GND /CE=CLK D=D[0:7] socket=rom
R1 PULLUP NET=D[0:7],/RESET
U3 74LS04 1=A 2=Y 3=RING 4=RING
oscillates RING
card one "card.wire" P1 IN=CLK with size=2
waive setup U1.9 "it is tied"
waive until 1us+2ns "power is coming up"
]]

local VCD = [[
$date today $end $timescale 10 ns $end
$scope module top $end $var wire 1 ! clk $end $var wire 4 " q [3:0] $end $var real 64 # volts $end
$scope module card $end $var reg 1 ! \/CLK $end $var event 1 % go $end $upscope $end $upscope $end
$enddefinitions $end
#0 $dumpvars 0! bx " r0.5 # $end
#5 1! b1z0 " $comment a note $end
#7 $dumpoff x! $end
#9 $dumpon 0! b1111 " $end
]]

local GATE = "part A gate\n  pins A B Y GND VCC\n  Y = !(A & B)\n  variant 74X00\n    delay A B -> Y 10ns\n"

-- Files that an input may name, and that a target reads it against.
seeds.BESIDE = {
  ["board.wire"] = BOARD,
  ["card.wire"] = "option size=1\nU1 74LS00 1=IN 2=Q0 3=OUT$size\n",
  ["dump.vcd"] = VCD,
}

function seeds.wire()
  return { BOARD }
end

-- Each part of the library by itself.
function seeds.part()
  local list = { GATE }
  local files = harness.shell("cat " .. harness.quote(harness.root) .. "/netlists/parts/*.part").stdout
  for part in files:gsub("\npart ", "\0part "):gmatch("\0([^\0]*)") do
    list[#list + 1] = part:gsub("#[^\n]*", "") .. "\n"
  end
  return list
end

seeds["kicad-net"] = function()
  return { [[
(export (version "E")
  (components
    (comp (ref "U1") (value "SN74LS00N") (footprint "Package_DIP:DIP-14_W7.62mm")
      (libsource (lib "74xx") (part "74LS00")) (sheetpath (names "/logic/") (tstamps "/1/")))
    (comp (ref "R1") (value "4k7") (libsource (lib "Device") (part "R")))
    (comp (ref "C1") (value "100nF") (libsource (lib "Device") (part "C")))
    (comp (ref "Y1") (value "4MHz") (libsource (lib "Device") (part "Crystal")))
    (comp (ref "SW1") (value "RESET") (libsource (lib "Switch") (part "SW_Push")))
    (comp (ref "J1") (value "Conn_01x02") (libsource (lib "Connector") (part "Conn_01x02"))))
  (nets
    (net (code "1") (name "+5V") (node (ref "U1") (pin "14")) (node (ref "R1") (pin "1")) (node (ref "C1") (pin "1")))
    (net (code "2") (name "GND") (node (ref "U1") (pin "7")) (node (ref "C1") (pin "2")) (node (ref "SW1") (pin "1")))
    (net (code "3") (name "/~{RESET}") (node (ref "U1") (pin "1") (pintype "input")) (node (ref "R1") (pin "2"))
      (node (ref "SW1") (pin "2")))
    (net (code "4") (name "Net-(U1-Pad3)") (node (ref "U1") (pin "3")) (node (ref "J1") (pin "1")))))
]] }
end

seeds["kicad-pcb"] = function()
  return { [[
(kicad_pcb (version 20240108) (net 0 "") (net 1 "VCC") (net 2 "GND") (net 3 "/A") (net 4 "Net-(U1-Pad2)")
  (footprint "Package_DIP:DIP-14_W7.62mm" (property "Reference" "U1") (property "Value" "74HCT04")
    (pad "1" thru_hole rect (net 3 "/A") (pinfunction "A")) (pad "2" thru_hole oval (net 4 "Net-(U1-Pad2)"))
    (pad "7" thru_hole oval (net 2 "GND")) (pad "14" thru_hole oval (net 1 "VCC")))
  (module Resistor_THT:R_Axial (fp_text reference R1) (fp_text value 10k)
    (pad 1 thru_hole circle (net 1 VCC)) (pad 2 thru_hole oval (net 3 /A))))
]] }
end

function seeds.pld()
  return { [[
GAL16V8
Counter
Clock A B NC NC NC NC NC NC GND
/OE Q0 Q1 /Y Z NC NC NC NC VCC
Q0.R = /Q0
Q1.R = Q0 * /Q1 + /Q0 * Q1 ; the second bit
Y = A * B
Z.T = A + /B
Z.E = Q1
DESCRIPTION
]], [[
Name Decoder; Device g22v10;
Pin 1 = clk; Pin [2..5] = [a3..0]; Pin 14 = !rom; Pin 15 = q; /* two outputs */
Field address = [a3..0];
$define HIGH a3
rom = address:[0..7] # !(a0 $ a1);
q.d = !q & HIGH; q.ar = 'b'0; q.sp = 'b'0; q.oe = 'b'1;
]] }
end

function seeds.jedec()
  local list = {}
  for index, source in ipairs({ seeds.pld()[1], harness.read(harness.root .. "/pal/z100/444-130.pal") }) do
    local map = harness.path("seed.jed")
    harness.exits(harness.wirewrap("pal", harness.write(index .. ".pld", source), "--jedec", map), 0)
    list[index] = harness.read(map)
  end
  list[#list + 1] = "\2PAL16L8*QP20*QF2048*F0*L0 " .. ("1"):rep(32) .. "0111" .. ("1"):rep(28) .. "*\0030000"
  return list
end

function seeds.image()
  return { ":020000040000FA\n:0400100001020304E2\n:00000001FF\n", "S00600004844521B\nS107001001020304DE\nS9030000FC\n",
    "00 01 02 03\n", "\0\1\2\3" }
end

function seeds.diagram()
  return { bench.DIAGRAM, bench.edited("trigger: 'a',", [[trigger: 'a', options: { speed: '4MHz' }, within: '4us',
    when: { 'Q[0:1]': [0, 2], CLK: 1 }, while: [{ 'D': '1111----' }], nodes: { c: { before: 'b' } },
    steady: [{ name: 'held', net: 'Q[0:3]', from: 'a', to: 'b' }],]]) }
end

function seeds.quantity()
  return words("20ms 1.5us 14.112MHz 4k7 1nF 2.2µF 1e3 -3 1000000s 4.7megohms 1.4V")
end

function seeds.fault()
  return words("U1.2=1 U1.Q=0 U2.D=open U2.D=0z U3=removed U1=+60ns Q0+Q1=short one:U1.3=0 CLK+VCC=short rom=removed")
end

function seeds.probe()
  return words("Q Q[3:0] U1.2 U2.A D*,CLK U?.1* one:* one:U1.3 [0:1] rom.D")
end

function seeds.vcd()
  return { VCD }
end

function seeds.fst()
  local dump = harness.path("seed.fst")
  harness.write("seed/card.wire", seeds.BESIDE["card.wire"])
  harness.exits(harness.wirewrap("run", harness.write("seed/board.wire", BOARD), "--engine", "reference",
    "--for", "1us", "--wave", dump), 0)
  return { harness.read(dump) }
end

function seeds.readings()
  return { "Pin,Reading\nQ0 500 kHz 50%\nU1.2 CLK CLK 1 MHz <1% irregular\nQ1: 4,1 V\nQ2=z # a note\nQ3 3 edges\n" }
end

function seeds.map()
  return { "clk=top.card./CLK # a note\nq[3:0]=q[0:3]\n", "top.*=top.*\n", "q0=q[1], volts=volts\n" }
end

-- ---- Media ----

-- The cells of an MFM track with one sector, as "0" and "1".
local function mfm_track()
  local cells, last = {}, 0
  local function put(bytes)
    for byte in bytes:gmatch(".") do
      for place = 7, 0, -1 do
        local bit = byte:byte() >> place & 1
        cells[#cells + 1] = (last | bit == 0 and "1" or "0") .. bit
        last = bit
      end
    end
  end
  local function field(bytes)
    local crc = 0xffff
    for byte in ("\xa1\xa1\xa1" .. bytes):gmatch(".") do
      crc = crc ~ byte:byte() << 8
      for _ = 1, 8 do
        crc = (crc << 1 ~ (crc & 0x8000 ~= 0 and 0x1021 or 0)) & 0xffff
      end
    end
    put(("\x4e"):rep(22) .. ("\0"):rep(12))
    cells[#cells + 1], last = ("0100010010001001"):rep(3), 1
    put(bytes .. string.pack(">I2", crc))
  end
  field("\xfe\0\0\1\0")
  field("\xfb" .. harness.noise(128))
  put(("\x4e"):rep(20))
  return table.concat(cells)
end

function seeds.sigrok()
  local metadata = "[device 1]\ncapturefile=logic-1\nsamplerate=1 MHz\nunitsize=1\nprobe1=DATA\nprobe2=INDEX\n\0"
  return { metadata .. mfm_track():gsub(".", { ["0"] = "\0\0", ["1"] = "\1\0" }) }
end

function seeds.imd()
  local function track(mode, cylinder, head, maps)
    return string.char(mode, cylinder, head, 3, 0, 1, 2, 3) .. maps .. "\1" .. harness.noise(128) .. "\2\xe5\0"
  end
  return { "IMD 1.18: 01/01/1980 00:00:00\r\n\26" .. track(5, 0, 0, "") .. track(0, 1, 0xc1, "\1\1\1\0\0\0") }
end

function seeds.td0()
  local function crc_of(bytes)
    local crc = 0
    for byte in bytes:gmatch(".") do
      crc = crc ~ byte:byte() << 8
      for _ = 1, 8 do
        crc = (crc << 1 ~ (crc & 0x8000 ~= 0 and 0xa097 or 0)) & 0xffff
      end
    end
    return crc
  end
  local header, track, data = "TD\0\0\21\0\1\0\0\1", "\2\0\0", harness.noise(128)
  return { header .. string.pack("<I2", crc_of(header)) .. track .. string.char(crc_of(track) & 0xff)
    .. string.pack("<c5Bs2", "\0\0\1\0\0", crc_of(data) & 0xff, "\0" .. data)
    .. string.pack("<c5Bs2", "\0\0\2\0\0", crc_of(("ab"):rep(64)) & 0xff, "\1\64\0ab") .. "\xff\0\0\0" }
end

function seeds.hfe()
  local side = mfm_track():gsub("........", function(cells) return string.char(tonumber(cells:reverse(), 2)) end)
  local list = {}
  for signature, start in pairs({ HXCPICFE = "", HXCHFEV3 = "\x8f\x4f\x12\xcf\x40\x2f" }) do
    local blocks = (start .. side .. ("\0"):rep(256)):gsub(("."):rep(256), "%0%0")
    list[#list + 1] = string.pack("<c512c512", string.pack("<c8BBBBI2I2BBI2", signature, 0, 1, 2, 0, 250, 300, 7, 1, 1),
      string.pack("<I2I2", 2, 2 * (#start + #side))) .. blocks
  end
  return list
end

function seeds.kryoflux()
  local function block(kind, body)
    return string.pack("<BBs2", 0x0d, kind, body)
  end
  -- A cell is 48 samples, and each 0x0b adds 65536 to make up the turn.
  local stream = mfm_track():gsub("0*1", function(cells) return string.char(48 * #cells) end):gsub("0+$", "")
    .. ("\x0b"):rep(71) .. "\1\2\x0c\1\2\x08\x60"
  return { block(4, "sck=24027428.57") .. block(2, string.pack("<I4I4I4", 0, 0, 0)) .. stream
    .. block(2, string.pack("<I4I4I4", #stream, 0, 0)) .. block(3, string.pack("<I4I4", #stream, 0)) .. "\x0d\x0d" }
end

function seeds.nsi()
  return { ("\xe5"):rep(89600), ("\xe5"):rep(179200) }
end

seeds["raw-disk"] = function()
  local parameters = string.pack("<c11I2BI2BI2I2BI2I2I2", "\xeb\x3c\x90", 512, 1, 1, 2, 64, 320, 0xfe, 1, 8, 1)
  return { parameters .. ("\0"):rep(163840 - #parameters), ("\xe5"):rep(256256) }
end

function seeds.tape()
  local list = {}
  for index, form in ipairs({ { 1, 1, 8 }, { 1, 2, 16 }, { 3, 1, 32 } }) do
    local frame = form[2] * form[3] // 8
    list[index] = string.pack("<c4s4", "RIFF", string.pack("<c8s4c4s4", "WAVEfmt ",
      string.pack("<I2I2I4I4I2I2", form[1], form[2], 8000, 8000 * frame, frame, form[3]), "data", harness.noise(800)))
  end
  return list
end

return seeds
